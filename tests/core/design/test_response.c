/* The walk in doubles must bound the one in big numbers, and closely. */
#include "design/impulse/quick_response.h"
#include "support.h"

static void add_quick(void *context, slong k, const double *sums, slong rows) {
  *(double *)context += sums[0];
}

static void add_exact(void *context, slong k, const fmpz_mat_t sums, const fmpz *unit) {
  if (k >= 0) /* without its tail, it is a lower bound */
    *(double *)context += fmpz_get_d(fmpz_mat_entry(sums, 0, 0)) / fmpz_get_d(unit);
}

static void the_two_walks_agree_on_random_systems(void **state) {
  uint64_t seed = 5;
  int stable = 0;
  for (int trial = 0; trial < 100; trial++) {
    et_pool pool = {0};
    const slong size = 2 + trial % 4;
    const et_qmat *A = random_matrix(&pool, &seed, size, size, 9, 11);
    const et_qmat *C = random_matrix(&pool, &seed, 1, size, 9, 7);
    const et_qmat *B = random_matrix(&pool, &seed, size, 2, 9, 3);
    double quick = 0;
    double exact = 0;
    const bool proved = et_walk_quickly(A, C, &B, 1, add_quick, &quick);
    assert_int_equal(proved, et_walk_response(A, C, &B, 1, true, add_exact, &exact));
    assert_true(quick >= exact * (1 - 1e-13));
    assert_true(quick <= exact * (1 + 1e-6));
    stable += proved;
    et_pool_clear(&pool);
  }
  assert_in_range(stable, 20, 80);
}

static void a_sensitive_system_is_left_to_big_numbers(void **state) {
  et_pool pool = {0};
  const et_qmat *A = matrix_of(&pool, "[0.9 1e6; 0 0.9]");
  const et_qmat *identity = et_identity(&pool, 2);
  double sum = 0;
  assert_false(et_walk_quickly(A, identity, &identity, 1, add_quick, &sum));
  assert_true(sum == 0);
  assert_true(et_walk_response(A, identity, &identity, 1, true, add_exact, &sum));
  assert_true(fabs(sum / (1e8 + 10) - 1) < 1e-8);
  et_pool_clear(&pool);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_two_walks_agree_on_random_systems),
      cmocka_unit_test(a_sensitive_system_is_left_to_big_numbers),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
