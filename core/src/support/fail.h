/* Raising and passing on errors, and the small macros that every layer uses. */
#ifndef ET_SUPPORT_FAIL_H
#define ET_SUPPORT_FAIL_H

#include "enctrack/host.h"

#define ET_MIN(a, b) ((a) < (b) ? (a) : (b))
#define ET_MAX(a, b) ((a) > (b) ? (a) : (b))

#endif
