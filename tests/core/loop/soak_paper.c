#include "support.h"

static void the_error_keeps_halving_for_ten_thousand_steps(void **state) {
  et_design *design = design_of("paper", "");
  assert_ptr_equal(design->law->plan->needs.cipher, &et_joye_libert);
  assert_int_equal(design->modulus.bits, 10);
  et_loop *loop = run_of(design, 10);
  for (int k = 10; k < 10000; k++) {
    OK(et_loop_step(loop, &last_error));
    const double in_zooms =
        exp2(et_log2(ET_AT(et_loop_signal(loop, ET_SIGNAL_ERROR_NORM)->exact, 0, 0)) + k);
    assert_true(in_zooms > 5);
    assert_true(in_zooms < 18);
  }
  assert_int_equal(et_loop_outcome(loop)->failed_steps, 0);
  assert_true(signal_of(loop, ET_SIGNAL_PEAK, 0) == 405);
  et_loop_destroy(loop);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_error_keeps_halving_for_ten_thousand_steps),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
