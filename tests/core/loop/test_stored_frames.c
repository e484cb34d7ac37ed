/* The first frames of each stored loop still give its first u. */
#include <glob.h>

#include "support.h"
#include "support/read.h"

static et_bytes read_frame(et_text *content, const char *folder, const char *name) {
  char path[256];
  et_format(path, sizeof path, "%s/%s.frame", folder, name);
  OK(et_read_file(content, path, &last_error));
  return (et_bytes){(const uint8_t *)content->data, content->length};
}

static void replay(const char *folder) {
  char path[256];
  et_model *model = NULL;
  et_design *design = NULL;
  et_key *keys[ET_ROLE_COUNT];
  et_text contents[3] = {0};
  et_rig rig = {0};
  et_format(path, sizeof path, "%s/../model.json", folder);
  OK(et_model_load(&model, path, &last_error));
  OK(et_model_set_text(model, "cipher", strrchr(folder, '/') + 1, &last_error));
  OK(et_design_create(&design, model, &last_error));
  for (et_role role = 0; role < ET_ROLE_COUNT; role++)
    OK(et_key_load(&keys[role], folder, role, &last_error));
  OK(et_rig_init(&rig, design, keys, NULL, &last_error));
  et_actuator_name_run(rig.blocks->actuator, "stored");
  OK(et_controller_output(rig.blocks->controller, rig.blocks->control_frame,
                          read_frame(&contents[0], folder, "sensor"),
                          read_frame(&contents[1], folder, "reference"), &last_error));
  const et_bytes controls[] = {et_bytes_of(rig.blocks->control_frame),
                               read_frame(&contents[2], folder, "control")};
  et_loop *fresh = run_of(design, 1);
  for (size_t i = 0; i < ET_COUNT(controls); i++) {
    et_health health = ET_FAULT;
    OK(et_actuator_output(rig.blocks->actuator, rig.u, &health, controls[i], &last_error));
    assert_true(health <= ET_SATURATED);
    assert_near(et_matrix_double(rig.u, 0), signal_of(fresh, ET_SIGNAL_INPUT, 0), 0);
    assert_true(et_matrix_double(rig.u, 0) != 0);
  }
  for (size_t i = 0; i < ET_COUNT(contents); i++)
    et_text_clear(&contents[i]);
  et_loop_destroy(fresh);
  et_rig_clear(&rig);
  et_keys_destroy(keys);
  et_model_destroy(model);
}

static void frames_of_every_version_are_read(void **state) {
  glob_t found;
  assert_int_equal(glob("tests/stored/*/*/control.frame", 0, NULL, &found), 0);
  assert_true(found.gl_pathc >= 5);
  for (size_t i = 0; i < found.gl_pathc; i++) {
    *strrchr(found.gl_pathv[i], '/') = 0;
    replay(found.gl_pathv[i]);
  }
  globfree(&found);
}

static void the_cloud_still_answers_the_frames_of_a_later_run(void **state) {
  const char *folder = "tests/stored/version3";
  et_text contents[3] = {0};
  et_party *cloud = NULL;
  OK(et_party_open(&cloud, "tests/stored/version3/parties/cloud", &last_error));
  const et_bytes expected = read_frame(&contents[2], folder, "later_control");
  const et_buffer control = {test_malloc(expected.size), expected.size};
  OK(et_party_control(cloud, control, read_frame(&contents[0], folder, "later_sensor"),
                      read_frame(&contents[1], folder, "later_reference"), &last_error));
  assert_memory_equal(control.data, expected.data, expected.size);
  for (size_t i = 0; i < ET_COUNT(contents); i++)
    et_text_clear(&contents[i]);
  test_free(control.data);
  et_party_destroy(cloud);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(frames_of_every_version_are_read),
      cmocka_unit_test(the_cloud_still_answers_the_frames_of_a_later_run),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
