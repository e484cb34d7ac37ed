#include "support.h"

static void a_million_checked_steps_raise_no_false_alarm(void **state) {
  assert_same_inputs(design_of("quadruple_tank", "cipher=rlwe|verify=true|noise=0.01"),
                     design_of("quadruple_tank", "cipher=none|noise=0.01"), 1000000);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_million_checked_steps_raise_no_false_alarm)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
