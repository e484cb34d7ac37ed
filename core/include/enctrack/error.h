/* How a call reports failure. */
#ifndef ENCTRACK_ERROR_H
#define ENCTRACK_ERROR_H

#include "enctrack/api.h"

/* Each row: constant, stable identifier, exit status of the command. New rows go at the end. */
// clang-format off
#define ET_STATUS_LIST(X)                                   \
  X(ET_OK,                "ok",                        0)   \
  X(ET_NO_MEMORY,         "system:noMemory",           1)   \
  X(ET_SYSTEM,            "system:failed",             1)   \
  X(ET_WRITE_FAILED,      "file:write",                1)   \
  X(ET_READ_FAILED,       "file:read",                 2)   \
  X(ET_FILE_EXISTS,       "file:exists",               2)   \
  X(ET_BAD_SYNTAX,        "input:syntax",              2)   \
  X(ET_BAD_VALUE,         "input:badValue",            2)   \
  X(ET_BAD_SIZE,          "input:badSize",             2)   \
  X(ET_TOO_LARGE,         "input:tooLarge",            2)   \
  X(ET_UNKNOWN_KEY,       "model:unknownKey",          2)   \
  X(ET_MISSING_KEY,       "model:missingKey",          2)   \
  X(ET_NOT_INTEGER,       "design:notInteger",         2)   \
  X(ET_UNSTABLE,          "design:unstable",           2)   \
  X(ET_ZOOM_TOO_FAST,     "design:zoomTooFast",        2)   \
  X(ET_NO_REGULATOR,      "design:noRegulator",        2)   \
  X(ET_NO_CERTIFICATE,    "design:noCertificate",      2)   \
  X(ET_UNSUPPORTED,       "design:unsupported",        2)   \
  X(ET_BAD_KEY,           "key:damaged",               2)   \
  X(ET_WEAK_KEY,          "key:weak",                  2)   \
  X(ET_WRONG_KEY,         "key:wrong",                 2)   \
  X(ET_BAD_FRAME,         "frame:damaged",             1)   \
  X(ET_WRONG_WIRE,        "frame:wrongWire",           1)   \
  X(ET_WRONG_STEP,        "frame:wrongStep",           1)   \
  X(ET_FOREIGN_DESIGN,    "frame:foreignDesign",       1)   \
  X(ET_FOREIGN_KEY,       "frame:foreignKey",          1)   \
  X(ET_NO_OUTPUT,         "block:noOutput",            1)   \
  X(ET_OVERFLOW,          "loop:overflow",             3)   \
  X(ET_LOST_LOCK,         "loop:lostLock",             3)   \
  X(ET_DIVERGED,          "loop:diverged",             3)   \
  X(ET_DEADLINE,          "net:deadline",              1)   \
  X(ET_REFUSED,           "net:refused",               1)   \
  X(ET_SESSION_LOST,      "net:sessionLost",           1)   \
  X(ET_OUT_OF_RANGE,      "loop:outOfRange",           3)   \
  X(ET_NOT_VERIFIED,      "loop:notVerified",          3)   \
  X(ET_OUTAGE,            "loop:outage",               3)   \
  X(ET_WRONG_CLOCK,       "block:wrongClock",          2)   \
  X(ET_INTERRUPTED,       "design:interrupted",        1)   \
  X(ET_STALE,             "loop:stale",                3)
// clang-format on

#define ET_STATUS_CONSTANT(constant, identifier, exit_status) constant,
typedef enum et_status { ET_STATUS_LIST(ET_STATUS_CONSTANT) } et_status;
#undef ET_STATUS_CONSTANT

enum { ET_MESSAGE_SIZE = 768 };

/* Filled by a call that fails, and untouched otherwise. Every `error` argument may be NULL. */
typedef struct et_error {
  et_status status;
  char message[ET_MESSAGE_SIZE];
} et_error;

/* A static string such as "design:notInteger". */
ET_API const char *et_status_identifier(et_status status);

/* 0 for success, 2 for bad input or no feasible design, 3 for a failed loop, otherwise 1. */
ET_API int et_status_exit_code(et_status status);

#endif
