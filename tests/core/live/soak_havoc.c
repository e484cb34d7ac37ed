#include "world.h"

static void many_loops_survive_havoc(void **state) {
  for (uint64_t seed = 100; seed < 400; seed++)
    assert_safe_under_havoc(seed % 16 ? "none" : "rlwe", seed, 100);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(many_loops_survive_havoc)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
