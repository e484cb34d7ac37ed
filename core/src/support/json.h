/* JSON as people save it: UTF-8, UTF-16 or a Windows code page, with comments and trailing commas.
 */
#ifndef ET_SUPPORT_JSON_H
#define ET_SUPPORT_JSON_H

#include <jansson.h>

#include "support/fail.h"

/* The result is an object, which the caller releases with json_decref. */
et_status et_json_parse(json_t **object, const char *bytes, size_t size, et_error *error);

/* Checks the "format" and "version" members that every file of ours carries. */
et_status et_json_check_format(const json_t *object, const char *format, int version,
                               et_error *error);

#endif
