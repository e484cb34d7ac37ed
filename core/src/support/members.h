/* Reading the members of a file that the library wrote, each within its limits. */
#ifndef ET_SUPPORT_MEMBERS_H
#define ET_SUPPORT_MEMBERS_H

#include "support/json.h"
#include "support/mpq_matrix.h"

/* Remembers the first member that is missing or out of range. After that, reads give the least
 * value or nothing. */
typedef struct et_members {
  const json_t *object;
  const char *damaged;
} et_members;

void et_require(et_members *in, bool condition, const char *name);
long et_read_count(et_members *in, const char *name, long least, long most);
size_t et_read_size(et_members *in, const char *name, long least, long most);

/* Zero if the member is absent. */
long et_read_optional_count(et_members *in, const char *name, long most);

/* "" if it is absent or no text. */
const char *et_read_text(const et_members *in, const char *name);

/* A list of rows of fractions, or one fraction. An absent member is the empty table. */
void et_read_mpq_matrix(et_members *in, const char *name, et_mpq_matrix *table);
void et_read_hex(et_members *in, const char *name, uint8_t *bytes, size_t size);

/* Each prints a comma, a new line and the member. */
void et_print_hex_member(et_text *text, const char *name, const uint8_t *bytes, size_t size);
void et_print_matrix_member(et_text *text, const char *name, const et_mpq_matrix *table);

#endif
