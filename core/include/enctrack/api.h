/* Conventions of the whole API.
 *
 * Arguments come in the order context, outputs, inputs, error. A `create` hands its result to the
 * caller, who passes it to the matching `destroy`; every `destroy` accepts NULL. Other pointers
 * must not be NULL unless a comment allows it. A const object may be shared between threads; any
 * other belongs to one thread at a time. Our code never prints or exits, but GMP and FLINT, which
 * it calls, end the process if memory runs out. */
#ifndef ENCTRACK_API_H
#define ENCTRACK_API_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if !defined _WIN32
#define ET_VISIBLE __attribute__((visibility("default")))
#elif defined ET_EXPORTING
#define ET_VISIBLE __declspec(dllexport)
#else
#define ET_VISIBLE
#endif

#ifdef __cplusplus
#define ET_API extern "C" ET_VISIBLE
#else
#define ET_API ET_VISIBLE
#endif

#define ET_VERSION "0.3.0"

/* Wipes and frees text that the library returned. Accepts NULL. */
ET_API void et_text_destroy(char *text);

#endif
