#include "support.h"

static void the_tank_has_the_plain_trace_for_100000_steps(void **state) {
  assert_same_inputs(design_of("quadruple_tank", "cipher=lwe"),
                     design_of("quadruple_tank", "cipher=none"), 100000);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_tank_has_the_plain_trace_for_100000_steps),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
