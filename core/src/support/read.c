#include "support/read.h"

#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <string.h>
#include <unistd.h>

#include "enctrack/limits.h"
#include "support/system/system.h"

et_status et_read_file(et_text *content, const char *path, et_error *error) {
  const int descriptor = et_open(path, O_RDONLY, 0);
  if (descriptor < 0)
    return ET_FAIL(error, ET_READ_FAILED, "Cannot read %s: %s.", path, strerror(errno));
  char chunk[16384];
  ssize_t count = 0;
  do {
    count = read(descriptor, chunk, sizeof chunk);
    et_text_append(content, chunk, count > 0 ? (size_t)count : 0);
  } while ((count > 0 || (count < 0 && errno == EINTR)) && !content->failed &&
           content->length <= ET_MAX_FILE_BYTES);
  const int cause = errno;
  close(descriptor);
  sodium_memzero(chunk, sizeof chunk);
  if (count < 0)
    return ET_FAIL(error, ET_READ_FAILED, "Cannot read %s: %s.", path, strerror(cause));
  if (content->length > ET_MAX_FILE_BYTES)
    return ET_FAIL(error, ET_TOO_LARGE, "%s is larger than the limit of %d MiB.", path,
                   ET_MAX_FILE_BYTES >> 20);
  return content->failed ? ET_OUT_OF_MEMORY(error) : ET_OK;
}
