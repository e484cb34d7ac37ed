/* Reading a whole file. */
#ifndef ET_SUPPORT_READ_H
#define ET_SUPPORT_READ_H

#include "support/text.h"

/* Appends at most ET_MAX_FILE_BYTES. The caller clears `content` whatever the result. */
et_status et_read_file(et_text *content, const char *path, et_error *error);

#endif
