#include "enctrack/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/fail.h"
#include "support/system/system.h"

struct et_file {
  FILE *stream;
  unsigned flags;
  char path[PATH_MAX];
  char temporary[PATH_MAX + 32]; /* empty when there is nothing to rename or remove */
};

static et_status cannot_write(const char *path, et_error *error) {
  if (errno == EEXIST)
    return ET_FAIL(error, ET_FILE_EXISTS, "%s exists, and is not overwritten without force.", path);
  return ET_FAIL(error, ET_WRITE_FAILED, "Cannot write %s: %s.", path,
                 strerror(errno ? errno : EIO));
}

static int open_target(et_file *file, const char *path) {
  unsigned mode = 0;
  const bool exists = et_file_mode(&mode, path);
  const bool private = file->flags & ET_FILE_PRIVATE;
  if (exists && !(file->flags & ET_FILE_REPLACE)) {
    errno = EEXIST;
    return -1;
  }
  /* A link keeps pointing at the new content. */
  if (!exists || !et_real_path(file->path, path))
    et_format(file->path, sizeof file->path, "%s", path);
  if (exists && !S_ISREG(mode))
    return et_open(path, O_WRONLY, 0);
  et_format(file->temporary, sizeof file->temporary, "%s.%08x.tmp", file->path,
            randombytes_random());
  const unsigned public_mode = exists ? mode & 0777 : 0666;
  const int descriptor =
      et_open(file->temporary, O_WRONLY | O_CREAT | O_EXCL, private ? 0600 : public_mode);
  if (descriptor < 0)
    file->temporary[0] = '\0';
  return descriptor;
}

et_status et_file_create(et_file **file, const char *path, unsigned flags, et_error *error) {
  *file = NULL;
  if (strlen(path) >= PATH_MAX) {
    errno = ENAMETOOLONG;
    return cannot_write(path, error);
  }
  et_file *fresh = calloc(1, sizeof *fresh);
  if (!fresh)
    return ET_OUT_OF_MEMORY(error);
  fresh->flags = flags;
  const int descriptor = open_target(fresh, path);
  fresh->stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
  if (!fresh->stream ||
      ((flags & ET_FILE_PRIVATE) && setvbuf(fresh->stream, NULL, _IONBF, 0) != 0)) {
    const et_status status = cannot_write(path, error);
    if (!fresh->stream && descriptor >= 0)
      close(descriptor);
    et_file_destroy(fresh);
    return status;
  }
  *file = fresh;
  return ET_OK;
}

FILE *et_file_stream(et_file *file) { return file->stream; }

et_status et_file_commit(et_file *file, et_error *error) {
  if (fflush(file->stream) != 0 || ferror(file->stream))
    return cannot_write(file->path, error);
  if (!file->temporary[0])
    return ET_OK;
  if (!(file->flags & ET_FILE_TRANSIENT) && !et_sync(fileno(file->stream)))
    return cannot_write(file->path, error);
#ifdef _WIN32 /* which cannot rename a file that is open */
  (void)fclose(file->stream);
  file->stream = NULL;
#endif
  if (!et_rename(file->temporary, file->path, file->flags & ET_FILE_REPLACE))
    return cannot_write(file->path, error);
  file->temporary[0] = '\0';
  return ET_OK;
}

void et_file_destroy(et_file *file) {
  if (!file)
    return;
  if (file->stream)
    (void)fclose(file->stream); /* commit has reported any failure that matters */
  if (file->temporary[0])
    et_remove(file->temporary);
  free(file);
}

et_status et_file_write(const char *path, const char *text, unsigned flags, et_error *error) {
  et_file *file = NULL;
  ET_TRY(et_file_create(&file, path, flags, error));
  const et_status status =
      fputs(text, file->stream) < 0 ? cannot_write(path, error) : et_file_commit(file, error);
  et_file_destroy(file);
  return status;
}

bool et_is_folder(const char *path) {
  unsigned mode = 0;
  return et_file_mode(&mode, path) && S_ISDIR(mode);
}
