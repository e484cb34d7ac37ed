/* For code that wraps the library in a host: raising and passing on errors as the library does. */
#ifndef ENCTRACK_HOST_H
#define ENCTRACK_HOST_H

#include <stdarg.h>

#include "enctrack/error.h"

#ifdef __MINGW32__
#define ET_PRINTF(format_index, first) __attribute__((format(gnu_printf, format_index, first)))
#else
#define ET_PRINTF(format_index, first) __attribute__((format(printf, format_index, first)))
#endif
#define ET_COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define ET_TRY(call)                                                                               \
  do {                                                                                             \
    const et_status tried = (call);                                                                \
    if (tried != ET_OK) {                                                                          \
      return tried;                                                                                \
    }                                                                                              \
  } while (0)

/* A macro, so that static analysis sees which status comes back. */
#define ET_FAIL(error, status, ...) (et_set_error(error, status, __VA_ARGS__), (status))
#define ET_OUT_OF_MEMORY(error) ET_FAIL(error, ET_NO_MEMORY, "Out of memory.")

/* Puts the place before the message of a call that failed: "A(1,2): ...". */
#define ET_TRY_AT(call, error, ...)                                                                \
  do {                                                                                             \
    const et_status tried = (call);                                                                \
    if (tried != ET_OK) {                                                                          \
      et_locate_error(error, __VA_ARGS__);                                                         \
      return tried;                                                                                \
    }                                                                                              \
  } while (0)

/* Fills `error`, which may be NULL. The arguments may quote its old message. */
ET_API void et_set_error(et_error *error, et_status status, const char *format, ...)
    ET_PRINTF(3, 4);

/* Puts a place and a colon before the message of `error`, which may be NULL. */
ET_API void et_locate_error(et_error *error, const char *format, ...) ET_PRINTF(2, 3);

/* snprintf and vsnprintf in the C locale, whatever locale the host chose. */
ET_API int et_format(char *text, size_t size, const char *format, ...) ET_PRINTF(3, 4);
ET_API int et_vformat(char *text, size_t size, const char *format, va_list arguments)
    ET_PRINTF(3, 0);

/* Seconds on a clock that only goes forward. */
ET_API double et_seconds(void);

#endif
