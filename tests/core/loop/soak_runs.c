#include "separate.h"

static void a_cloud_that_moves_frames_gets_no_wrong_or_stale_input_applied(void **state) {
  for (uint64_t seed = 0; seed < 4; seed++) {
    assert_safe_under_a_moving_cloud("cipher=none", seed / 2, 100 + seed, 250000);
    assert_safe_under_a_moving_cloud("cipher=rlwe", seed / 2, 200 + seed, 50000);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_cloud_that_moves_frames_gets_no_wrong_or_stale_input_applied)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
