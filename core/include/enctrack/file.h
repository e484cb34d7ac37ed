/* Files that appear whole or not at all. */
#ifndef ENCTRACK_FILE_H
#define ENCTRACK_FILE_H

#include <stdio.h>

#include "enctrack/error.h"

typedef struct et_file et_file;

enum {
  ET_FILE_REPLACE = 1,  /* may take the place of an existing file */
  ET_FILE_PRIVATE = 2,  /* mode 0600, and unbuffered so that no copy stays in memory */
  ET_FILE_TRANSIENT = 4 /* it need not outlast a power cut, so nothing waits for the disk */
};

/* Starts a temporary file beside `path`. A device or a pipe is written in place. */
ET_API et_status et_file_create(et_file **file, const char *path, unsigned flags, et_error *error);
ET_API FILE *et_file_stream(et_file *file);

/* Syncs the file and gives it its name. On failure an earlier file of that name is untouched. */
ET_API et_status et_file_commit(et_file *file, et_error *error);

/* Removes the temporary file unless it was committed. */
ET_API void et_file_destroy(et_file *file);

/* The three calls above for a whole text. */
ET_API et_status et_file_write(const char *path, const char *text, unsigned flags, et_error *error);

/* Whether there is a folder at that path. */
ET_API bool et_is_folder(const char *path);

#endif
