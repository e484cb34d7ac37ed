#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/system/system.h"

void *et_use_c_locale(void) {
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return plain ? uselocale(plain) : NULL;
}

void et_restore_locale(void *earlier) {
  if (earlier)
    freelocale(uselocale(earlier));
}

bool et_convert_to_utf8(et_text *utf8, const char *encoding, const char *bytes, size_t size) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return false;
  size_t room = 3 * size + 1; /* the most that any of these encodings grows */
  char *buffer = malloc(room);
  char *in = (char *)bytes; /* iconv does not write to it */
  char *out = buffer;
  const bool converted = buffer && iconv(converter, &in, &size, &out, &room) != (size_t)-1;
  if (converted)
    et_text_append(utf8, buffer, (size_t)(out - buffer));
  free(buffer);
  iconv_close(converter);
  return converted;
}

void *et_aligned_take(size_t alignment, size_t size) { return aligned_alloc(alignment, size); }
void et_aligned_release(void *memory) { free(memory); }

int et_open(const char *path, int flags, unsigned mode) {
  return open(path, flags | O_CLOEXEC, mode);
}

bool et_file_mode(unsigned *mode, const char *path) {
  struct stat found;
  const bool exists = stat(path, &found) == 0;
  *mode = exists ? found.st_mode : 0;
  return exists;
}

bool et_real_path(char *real, const char *path) { return realpath(path, real); }
bool et_sync(int descriptor) { return fsync(descriptor) == 0; }

/* link refuses a name that is taken. File systems without links fall back on rename. */
bool et_rename(const char *from, const char *to, bool replace) {
  if (!replace && link(from, to) == 0) {
    unlink(from);
    return true;
  }
  return (replace || errno != EEXIST) && rename(from, to) == 0;
}

void et_remove(const char *path) { unlink(path); }
bool et_make_folder(const char *path) { return mkdir(path, 0700) == 0 || errno == EEXIST; }
