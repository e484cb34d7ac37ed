#include "bench.h"
#include "cipher/lattice/rlwe/kernel.h"

/* A stable plant of fast modes with no two alike, under its default gains. */
static et_design *plant_of_order(slong states, const char *cipher) {
  uint64_t seed = 4;
  et_pool pool = {0};
  et_model *model = model_of(NULL, "S=[1 0; 0 1]|v0=[1 1]|arithmetic=double|gamma=1|"
                                   "l0=2^-12|s=2^-24|modulus_bits=60");
  et_design *design = NULL;
  OK(et_model_set_text(model, "cipher", cipher, &last_error));
  const et_qmat *const matrices[] = {
      random_matrix(&pool, &seed, states, states, 100, (ulong)(90 * sqrt((double)states))),
      random_matrix(&pool, &seed, states, 2, 9, 10), random_matrix(&pool, &seed, 2, states, 9, 10)};
  for (size_t i = 0; i < ET_COUNT(matrices); i++)
    OK(et_model_store(model, (et_setting)(ET_SETTING_A + i), matrices[i], false, &last_error));
  OK(et_design_create(&design, model, &last_error));
  et_model_destroy(model);
  et_pool_clear(&pool);
  return design;
}

static void bench_scaling(const char *cipher) {
  static const slong orders[] = {4, 10, 20, 40};
  double first[3] = {0};
  printf("%s with 2 inputs and 2 outputs; in brackets, the ratio to 4 states\n", cipher);
  for (size_t i = 0; i < ET_COUNT(orders); i++) {
    et_design *design = plant_of_order(orders[i], cipher);
    const double taps = (double)(design->law->output.rows * design->law->output.columns);
    const double heap = heap_mebibytes();
    et_loop *loop = loop_of(design);
    const double figures[] = {taps, median_step(loop, 1000), heap_mebibytes() - heap};
    if (i == 0)
      memcpy(first, figures, sizeof first);
    printf("  %2ld states: %3.0f coefficients (%.1f), %4.0f us a step (%.1f), %.1f MiB (%.1f)\n",
           orders[i], taps, taps / first[0], figures[1], figures[1] / first[1], figures[2],
           figures[2] / first[2]);
    et_loop_destroy(loop);
  }
}

static void bench_kernels(void) {
  enum { ROUNDS = 5000 };
  static const char *const names[] = {"forward", "inverse", "product", "noise", "pack", "unpack"};
  static et_roots roots;
  static et_poly poly, sum;
  static uint8_t packed[ET_PACKED_BYTES];
  printf("rlwe's kernels, in us for one polynomial\n");
  for (size_t i = 0; et_rlwe_kernel_at(i); i++) {
    const et_rlwe_kernel *kernel = et_rlwe_kernel_at(i);
    et_make_roots(&roots, kernel);
    printf("  %-12s", kernel->name);
    for (size_t job = 0; job < ET_COUNT(names); job++) {
      const double start = et_seconds();
      for (int round = 0; round < ROUNDS; round++) {
        if (job == 0)
          kernel->forward(&poly, &roots, ET_RLWE_DEGREE);
        else if (job == 1)
          kernel->inverse(&poly, &roots, ET_RLWE_DEGREE);
        else if (job == 2)
          kernel->multiply(&sum, ET_RLWE_DEGREE, &poly, &roots.forward, ET_RLWE_DEGREE, true);
        else if (job == 3)
          kernel->make_binomial(&poly, 17, ET_RLWE_DEGREE);
        else if (job == 4)
          kernel->pack(packed, &sum, ET_RLWE_DEGREE);
        else
          kernel->unpack(&poly, packed, ET_RLWE_DEGREE);
      }
      printf(" %s %.2f", names[job], 1e6 * (et_seconds() - start) / ROUNDS);
    }
    printf("\n");
  }
}

static double rig_step(et_rig *rig) {
  et_health health = ET_FAULT;
  const double start = et_seconds();
  rig_control(rig);
  OK(et_rig_actuate(rig, &health, &last_error));
  OK(et_rig_advance(rig, &last_error));
  assert_int_equal(health, ET_HEALTHY);
  return et_seconds() - start;
}

/* The two loops take turns, so that the machine's own drift cancels. */
static void bench_verify(const char *cipher) {
  et_rig rigs[2] = {0};
  double times[2] = {0};
  for (int verify = 0; verify < 2; verify++) {
    et_design *design = design_with("quadruple_tank", "cipher=%s|verify=%d", cipher, verify);
    OK(et_rig_init(&rigs[verify], design, NULL, NULL, &last_error));
    et_design_destroy(design);
  }
  for (int turn = 0; times[0] < 1.5 || turn % 20; turn++)
    times[turn / 10 % 2] += rig_step(&rigs[turn / 10 % 2]);
  printf("verify under %s: a step of the tank takes %.3f times as long\n", cipher,
         times[1] / times[0]);
  et_rig_clear(&rigs[0]);
  et_rig_clear(&rigs[1]);
}

void bench_ciphers(void) {
  static const char *const ciphers[] = {"paillier", "joye-libert", "lwe", "rlwe"};
  bench_scaling("lwe");
  bench_scaling("rlwe");
  bench_kernels();
  for (size_t i = 0; i < ET_COUNT(ciphers); i++)
    bench_verify(ciphers[i]);
}
