/* Writes one file on a thread of its own, so that a slow disk or a full pipe cannot stall the tick.
 */
#ifndef ET_PARTY_SCRIBE_H
#define ET_PARTY_SCRIBE_H

#include "support/text.h"

typedef struct scribe scribe;

/* Each text replaces the whole file. `flags` are those of et_file_write. */
et_status scribe_for_file(scribe **result, const char *path, unsigned flags, et_error *error);

/* Each text is appended, or lost if too much is waiting. It takes over the descriptor. */
et_status scribe_for_stream(scribe **result, const char *name, int descriptor, et_error *error);

/* Gives what waits two seconds to get out. It takes NULL, as the others do. */
void scribe_destroy(scribe *self);

void scribe_put(scribe *self, const char *text);

/* True once for each time that writing starts to fail. */
bool scribe_take_failure(scribe *self, et_error *error);

#endif
