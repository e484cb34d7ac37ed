#include "support.h"

static void a_million_steps_of_the_tank_are_those_of_none(void **state) {
  assert_same_inputs(design_of("quadruple_tank", "cipher=rlwe"),
                     design_of("quadruple_tank", "cipher=none"), 1000000);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_million_steps_of_the_tank_are_those_of_none)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
