#include "served.h"

#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

served *served_create(et_design *design) {
  served *s = malloc(sizeof *s);
  char *json = NULL;
  assert_non_null(s);
  *s = (served){.design = design, .folder = "/tmp/enctrack-XXXXXX"};
  assert_non_null(mkdtemp(s->folder));
  et_format(s->law, sizeof s->law, "%s/law.json", s->folder);
  et_format(s->endpoint, sizeof s->endpoint, "ipc://%s/server", s->folder);
  OK(et_keys_generate(s->keys, design, &last_error));
  OK(et_keys_save(s->keys, s->folder, false, &last_error));
  OK(et_law_json(design->law, &json, &last_error));
  OK(et_file_write(s->law, json, 0, &last_error));
  et_text_destroy(json);
  return s;
}

void served_deploy(served *s) {
  static const char *const names[] = {"encryptor", "controller", "actuator"};
  et_keys_destroy(s->keys);
  OK(et_deploy(s->design, s->folder, false, &last_error));
  for (et_role role = 0; role < ET_ROLE_COUNT; role++) {
    char file[96];
    et_format(file, sizeof file, "%s/%s.key", s->folder, names[role]);
    assert_int_equal(remove(file), 0);
    OK(et_key_load(&s->keys[role], s->folder, role, &last_error));
  }
}

void served_start(served *s) {
  char command[PATH_MAX];
  const char *build = getenv("ENCTRACK_BUILD");
  et_format(command, sizeof command, "%s/bin/enctrack", build ? build : "build");
  assert_int_equal(access(command, X_OK), 0);
  s->process = fork();
  assert_true(s->process >= 0);
  if (s->process > 0)
    return;
  prctl(PR_SET_PDEATHSIG, SIGKILL); /* a failed test leaves no server behind */
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  execl(command, command, "serve", s->law, "--key", s->folder, "--listen", s->endpoint, NULL);
  _exit(1);
}

void served_kill(served *s) {
  if (s->process > 0) {
    kill(s->process, SIGKILL);
    waitpid(s->process, NULL, 0);
  }
  s->process = 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  return remove(path);
}

void remove_folder(const char *folder) {
  assert_int_equal(nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}

void served_destroy(served *s) {
  served_kill(s);
  remove_folder(s->folder);
  et_keys_destroy(s->keys);
  et_design_destroy(s->design);
  free(s);
}

et_loop *served_loop(const served *s, const char *endpoint, double deadline) {
  const et_remote_options options = {endpoint ? endpoint : s->endpoint, NULL, deadline};
  et_loop *loop = NULL;
  OK(et_loop_create_remote(&loop, s->design, s->keys, &options, &last_error));
  return loop;
}
