/* Counts calls to the allocator, which GMP and FLINT share. It cannot run under a sanitizer. */
#include <stdatomic.h>

#include "support.h"

static atomic_long allocations;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);

void *malloc(size_t size) {
  allocations++;
  return __libc_malloc(size);
}
void *calloc(size_t count, size_t size) {
  allocations++;
  return __libc_calloc(count, size);
}
void *realloc(void *memory, size_t size) {
  allocations++;
  return __libc_realloc(memory, size);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)

static void no_step_allocates_after_set_up(void **state) {
  for (size_t i = 0; et_cipher_at(i / 2); i++) {
    char settings[80];
    et_format(settings, sizeof settings, "cipher=%s|restore=%s|gamma=0.6|noise=0.001",
              et_cipher_at(i / 2)->name, i % 2 ? "history" : "centred");
    const long at_start = allocations;
    et_loop *loop = loop_of(design_of("quadruple_tank", settings));
    const long before = allocations;
    assert_true(before > at_start);
    peak_error(loop, 40);
    assert_int_equal(allocations, before);
    et_loop_destroy(loop);
  }
}

static void nor_does_a_checked_step_of_the_users_controller_on_a_lossy_link(void **state) {
  for (size_t i = 0; et_cipher_at(i); i++) {
    et_loop *loop = loop_of(design_with("loops/stage_notches",
                                        "cipher=%s|verify=true|network.loss=0.1|u_max=1e3",
                                        et_cipher_at(i)->name));
    const long before = allocations;
    peak_error(loop, 30);
    assert_int_equal(allocations, before);
    et_loop_destroy(loop);
  }
}

static void a_million_steps_drift_in_neither_error_nor_memory(void **state) {
  et_loop *loop = run_of(design_of("batch_reactor", "cipher=none"), 1000);
  const long before = allocations;
  const double early = peak_error(loop, 99000);
  peak_error(loop, 800000);
  const double late = peak_error(loop, 100000);
  assert_true(early < 3e-7);
  assert_true(late < 1.2 * early);
  assert_int_equal(allocations, before);
  assert_int_equal(et_loop_outcome(loop)->failed_steps, 0);
  et_loop_destroy(loop);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(no_step_allocates_after_set_up),
      cmocka_unit_test(nor_does_a_checked_step_of_the_users_controller_on_a_lossy_link),
      cmocka_unit_test(a_million_steps_drift_in_neither_error_nor_memory),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
