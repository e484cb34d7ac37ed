#include <direct.h>
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <limits.h>
#include <locale.h>
#include <malloc.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <windows.h>

#include "support/system/system.h"

typedef struct saved_locale {
  int scope;
  char name[LOCALE_NAME_MAX_LENGTH * 2];
} saved_locale;

/* A C library with no locale for each thread is left alone, since the host's threads share it. */
void *et_use_c_locale(void) {
  saved_locale *earlier = calloc(1, sizeof *earlier);
  if (!earlier || (earlier->scope = _configthreadlocale(_ENABLE_PER_THREAD_LOCALE)) == -1) {
    free(earlier);
    return NULL;
  }
  strncpy(earlier->name, setlocale(LC_NUMERIC, NULL), sizeof earlier->name - 1);
  (void)setlocale(LC_NUMERIC, "C");
  return earlier;
}

void et_restore_locale(void *earlier) {
  const saved_locale *saved = earlier;
  if (!saved)
    return;
  (void)setlocale(LC_NUMERIC, saved->name);
  _configthreadlocale(saved->scope);
  free(earlier);
}

/* Returns the count of UTF-16 units, or 0. Windows has no converter for UTF-32. */
static int widen_text(wchar_t *wide, const char *encoding, const char *bytes, int size) {
  static const struct {
    const char *name;
    UINT page;
  } pages[] = {{"UTF-8", CP_UTF8}, {"WINDOWS-1252", 1252}, {"ISO-8859-1", 28591},
               {"CP932", 932},     {"GBK", 936},           {"BIG5", 950}};
  for (size_t i = 0; i < ET_COUNT(pages); i++) {
    if (strcmp(encoding, pages[i].name) == 0)
      return MultiByteToWideChar(pages[i].page, MB_ERR_INVALID_CHARS, bytes, size, wide, size);
  }
  if (strncmp(encoding, "UTF-16", 6) != 0 || size % 2)
    return 0;
  const int high = encoding[6] == 'L';
  for (int i = 0; i < size; i += 2)
    wide[i / 2] = (wchar_t)((uint8_t)bytes[i + high] << 8 | (uint8_t)bytes[i + 1 - high]);
  return size / 2;
}

bool et_convert_to_utf8(et_text *utf8, const char *encoding, const char *bytes, size_t size) {
  const size_t room = 5 * size; /* two bytes for each as UTF-16, and then three as UTF-8 */
  wchar_t *wide = malloc(room);
  if (!wide)
    return false;
  char *narrow = (char *)(wide + size);
  const int units = widen_text(wide, encoding, bytes, (int)size);
  const int length = WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, wide, units, narrow,
                                         3 * (int)size, NULL, NULL);
  et_text_append(utf8, narrow, (size_t)length);
  sodium_memzero(wide, room);
  free(wide);
  return length > 0;
}

void *et_aligned_take(size_t alignment, size_t size) { return _aligned_malloc(size, alignment); }
void et_aligned_release(void *memory) { _aligned_free(memory); }

typedef struct wide_path {
  wchar_t text[4 * MAX_PATH];
} wide_path;

/* What cannot be converted becomes the empty path, which every call refuses. */
static const wchar_t *widen(wide_path *wide, const char *path) {
  if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide->text,
                           (int)ET_COUNT(wide->text)))
    wide->text[0] = 0;
  return wide->text;
}

/* A file takes its folder's access rights, whatever the mode. */
int et_open(const char *path, int flags, unsigned mode) {
  wide_path wide;
  (void)mode;
  return _wopen(widen(&wide, path), flags | O_BINARY | O_NOINHERIT, _S_IREAD | _S_IWRITE);
}

bool et_file_mode(unsigned *mode, const char *path) {
  wide_path wide;
  const DWORD found = GetFileAttributesW(widen(&wide, path));
  const bool exists = found != INVALID_FILE_ATTRIBUTES;
  *mode = found & FILE_ATTRIBUTE_DIRECTORY ? S_IFDIR : S_IFREG;
  *mode = exists ? *mode : 0;
  return exists;
}

bool et_real_path(char *real, const char *path) {
  return et_format(real, PATH_MAX, "%s", path) < PATH_MAX;
}
bool et_sync(int descriptor) { return _commit(descriptor) == 0; }

bool et_rename(const char *from, const char *to, bool replace) {
  wide_path wide[2];
  if (MoveFileExW(widen(&wide[0], from), widen(&wide[1], to),
                  replace ? MOVEFILE_REPLACE_EXISTING : 0))
    return true;
  errno = GetLastError() == ERROR_ALREADY_EXISTS ? EEXIST : EACCES;
  return false;
}

void et_remove(const char *path) {
  wide_path wide;
  _wunlink(widen(&wide, path));
}

bool et_make_folder(const char *path) {
  wide_path wide;
  return _wmkdir(widen(&wide, path)) == 0 || errno == EEXIST;
}
