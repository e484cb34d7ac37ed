/* What the libFuzzer targets share. */
#ifndef ET_TESTS_FUZZ_FUZZ_H
#define ET_TESTS_FUZZ_FUZZ_H

#include <stdlib.h>
#include <string.h>

#include "enctrack/enctrack.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds) {
  if (!holds)
    abort();
}

/* Whether a call succeeded. One that did not must have said why. */
static inline bool accepted(et_status status, const et_error *error) {
  require(status == ET_OK || (error->status == status && error->message[0]));
  return status == ET_OK;
}

#endif
