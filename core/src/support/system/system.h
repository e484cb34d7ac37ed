/* What the runtime needs of the operating system, where POSIX and Windows differ. Paths are UTF-8,
 * and a failure sets errno. */
#ifndef ET_SUPPORT_SYSTEM_H
#define ET_SUPPORT_SYSTEM_H

#include "support/text.h"

/* Gives this thread the C locale, until the result is passed to et_restore_locale. */
void *et_use_c_locale(void);
void et_restore_locale(void *earlier);

/* `encoding` is iconv's name for it. False if the bytes are not text in that encoding. */
bool et_convert_to_utf8(et_text *utf8, const char *encoding, const char *bytes, size_t size);

/* `size` is a multiple of `alignment`. */
void *et_aligned_take(size_t alignment, size_t size);
void et_aligned_release(void *memory);

/* open(2), for bytes as they are, and closed in any program that this one starts. */
int et_open(const char *path, int flags, unsigned mode);

/* False if there is no such file. `mode` is as in struct stat. */
bool et_file_mode(unsigned *mode, const char *path);

/* Follows links. `real` has PATH_MAX bytes. */
bool et_real_path(char *real, const char *path);
bool et_sync(int descriptor);

/* Without `replace` it fails with EEXIST if the new name is taken. */
bool et_rename(const char *from, const char *to, bool replace);
void et_remove(const char *path);

/* For its owner alone. One that exists will do. */
bool et_make_folder(const char *path);

#endif
