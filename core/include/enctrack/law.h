/* The controller's part of a design as a file of its own, to hand to the cloud. */
#ifndef ENCTRACK_LAW_H
#define ENCTRACK_LAW_H

#include "enctrack/design.h"

/* Under rlwe the text has sizes alone, and the key has the taps. Free it with et_text_destroy. */
ET_API et_status et_law_json(const et_law *law, char **json, et_error *error);

/* Both give ET_MISSING_KEY for JSON that names no format, such as a model. `path` may also be the
 * cloud's folder from deploy. */
ET_API et_status et_law_load(et_law **law, const char *path, et_error *error);
ET_API et_status et_law_parse(et_law **law, const char *json, size_t size, et_error *error);
ET_API void et_law_destroy(et_law *law);

#endif
