/* Names as people type them. Case, spaces, hyphens and underscores are ignored. */
#ifndef ET_SUPPORT_CHOICE_H
#define ET_SUPPORT_CHOICE_H

#include "support/fail.h"

/* `choice` gives the names, and then NULL. The error lists them. */
et_status et_find_choice(size_t *index, const char *(*choice)(size_t), const char *text,
                         et_error *error);

/* How many characters must change to turn one name into the other. */
size_t et_name_distance(const char *a, const char *b);

#endif
