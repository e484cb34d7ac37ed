/* The zip file. It is made in memory, and so reaches the disk whole and with mode 0600. */
#include "fmu/fmu.h"

#ifndef FMU_HAS_LIBZIP
// NOLINTNEXTLINE(readability-non-const-parameter)
et_status fmu_write(bool *has_windows, const fmu_plan *plan, const char *path, bool force,
                    et_error *error) {
  (void)has_windows, (void)plan, (void)path, (void)force;
  return ET_FAIL(error, ET_UNSUPPORTED,
                 "This enctrack was built without libzip, so it writes no FMU.");
}
#else
#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <sodium.h>
#include <string.h>
#include <unistd.h>
#include <zip.h>

enum { PATH_SIZE = 2 * PATH_MAX };

/* The binaries are in fmi/ of the build, or of the installed library's folder. */
static et_status find_parts(char parts[PATH_SIZE], et_error *error) {
  char program[PATH_MAX] = {0};
  const char *home =
      readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? dirname(program) : ".";
  static const char *const places[] = {"../fmi", FMU_INSTALLED_PARTS};
  for (size_t i = 0; i < ET_COUNT(places); i++) {
    et_format(parts, PATH_SIZE, "%s/%s", home, places[i]);
    if (et_is_folder(parts))
      return ET_OK;
  }
  return ET_FAIL(error, ET_READ_FAILED,
                 "The binaries of an FMU are not in %s. Install enctrack whole.", parts);
}

static et_status add(zip_t *zip, const char *name, zip_source_t *source, unsigned mode,
                     et_error *error) {
  const zip_int64_t index = source ? zip_file_add(zip, name, source, ZIP_FL_ENC_UTF_8) : -1;
  if (index < 0) {
    zip_source_free(source);
    return ET_FAIL(error, ET_READ_FAILED, "Cannot put %s in the FMU: %s.", name, zip_strerror(zip));
  }
  zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_DEFLATE, 3);
  zip_file_set_external_attributes(zip, (zip_uint64_t)index, 0, ZIP_OPSYS_UNIX,
                                   (0100000 | mode) << 16);
  return ET_OK;
}

/* A file enctrack.so or enctrack.dll takes the model's identifier for its name. */
static et_status add_folder(zip_t *zip, const char *from, const char *to, const char *identifier,
                            unsigned mode, et_error *error) {
  DIR *folder = opendir(from);
  if (!folder)
    return ET_FAIL(error, ET_READ_FAILED, "Cannot read %s: %s.", from, strerror(errno));
  et_status status = ET_OK;
  for (const struct dirent *entry; status == ET_OK && (entry = readdir(folder));) {
    char path[PATH_SIZE];
    char name[PATH_MAX];
    const char *file = entry->d_name;
    const bool renamed = strcmp(file, "enctrack.so") == 0 || strcmp(file, "enctrack.dll") == 0;
    et_format(path, sizeof path, "%s/%s", from, file);
    et_format(name, sizeof name, "%s/%s%s", to, renamed ? identifier : "",
              renamed ? strchr(file, '.') : file);
    if (!et_is_folder(path))
      status = add(zip, name, zip_source_file(zip, path, 0, -1), mode, error);
  }
  closedir(folder);
  return status;
}

/* By name, since a running party keeps more in its folder. */
static et_status add_party(zip_t *zip, const fmu_plan *plan, et_duty duty, et_error *error) {
  static const char *const keys[] = {"encryptor.key", "encryptor.key", "controller.key",
                                     "actuator.key"};
  const char *const files[] = {"party.json", keys[duty]};
  for (size_t i = 0; i < ET_COUNT(files); i++) {
    char path[PATH_SIZE];
    char name[PATH_MAX];
    et_format(path, sizeof path, "%s/%s/%s", plan->parties, et_duty_name(duty), files[i]);
    et_format(name, sizeof name, "resources/%s/%s/%s", plan->id, et_duty_name(duty), files[i]);
    ET_TRY(add(zip, name, zip_source_file(zip, path, 0, -1), 0600, error));
  }
  return ET_OK;
}

static et_status fill(zip_t *zip, bool *has_windows, const fmu_plan *plan, const char *xml,
                      et_error *error) {
  const bool second = plan->version == 2;
  char parts[PATH_SIZE];
  char from[PATH_SIZE];
  ET_TRY(find_parts(parts, error));
  ET_TRY(
      add(zip, "modelDescription.xml", zip_source_buffer(zip, xml, strlen(xml), 0), 0644, error));
  for (et_duty duty = 0; duty < ET_DUTY_COUNT; duty++)
    ET_TRY(fmu_holds(plan, duty) ? add_party(zip, plan, duty, error) : ET_OK);
  et_format(from, sizeof from, "%s/linux", parts);
  ET_TRY(add_folder(zip, from, second ? "binaries/linux64" : "binaries/" FMU_PROCESSOR "-linux",
                    plan->identifier, 0755, error));
  et_format(from, sizeof from, "%s/licenses", parts);
  ET_TRY(add_folder(zip, from, "documentation/licenses", "", 0644, error));
  et_format(from, sizeof from, "%s/windows", parts);
  *has_windows = et_is_folder(from);
  return *has_windows ? add_folder(zip, from, second ? "binaries/win64" : "binaries/x86_64-windows",
                                   plan->identifier, 0755, error)
                      : ET_OK;
}

static et_status copy_out(et_file *file, zip_source_t *memory, et_error *error) {
  char chunk[16384];
  zip_int64_t count = zip_source_open(memory);
  while (count >= 0 && (count = zip_source_read(memory, chunk, sizeof chunk)) > 0)
    (void)fwrite(chunk, 1, (size_t)count, et_file_stream(file)); /* commit sees a failure */
  sodium_memzero(chunk, sizeof chunk);
  zip_source_close(memory);
  return count < 0 ? ET_OUT_OF_MEMORY(error) : et_file_commit(file, error);
}

static et_status pack(et_file *file, bool *has_windows, const fmu_plan *plan, const char *xml,
                      et_error *error) {
  zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
  zip_t *zip = memory ? zip_open_from_source(memory, ZIP_TRUNCATE, NULL) : NULL;
  if (zip)
    zip_source_keep(memory);
  et_status status = zip ? fill(zip, has_windows, plan, xml, error) : ET_OUT_OF_MEMORY(error);
  if (status == ET_OK && zip_close(zip) != 0)
    status = ET_FAIL(error, ET_READ_FAILED, "Cannot pack the FMU: %s.", zip_strerror(zip));
  if (status == ET_OK)
    status = copy_out(file, memory, error);
  else if (zip)
    zip_discard(zip);
  zip_source_free(memory);
  return status;
}

et_status fmu_write(bool *has_windows, const fmu_plan *plan, const char *path, bool force,
                    et_error *error) {
  et_file *file = NULL;
  char *xml = NULL;
  ET_TRY(et_file_create(&file, path, ET_FILE_PRIVATE | (force ? ET_FILE_REPLACE : 0), error));
  et_status status = fmu_describe(&xml, plan, error);
  if (status == ET_OK)
    status = pack(file, has_windows, plan, xml, error);
  et_text_destroy(xml);
  et_file_destroy(file);
  return status;
}
#endif
