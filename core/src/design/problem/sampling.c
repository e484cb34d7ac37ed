#include "design/problem/sampling.h"

#include "exact/approximate.h"
#include "exact/convert.h"

enum { PLANT_BITS = 128, CONTROLLER_BITS = 320 };

static et_status find_period(const et_reader *in, const fmpq **period, const char *what) {
  *period = et_model_number(in->model, ET_SETTING_TS);
  return *period ? ET_OK
                 : ET_FAIL(in->error, ET_MISSING_KEY,
                           "The %s is continuous, so the model needs Ts.", what);
}

/* The top rows of exp([A B; 0 0] Ts), or of that for a share of Ts. */
static et_status hold(const et_reader *in, et_qmat **sampled, const et_state_space *system,
                      const fmpq *share, slong bits, const char *what) {
  const fmpq *period = NULL;
  ET_TRY(find_period(in, &period, what));
  period = share ? et_times(in->pool, period, share) : period;
  const slong size = system->A->r + system->B->c;
  et_qmat *joined = et_zeros(in->pool, size, size);
  et_place(joined, 0, 0, et_scale(in->pool, et_beside(in->pool, system->A, system->B), period));
  et_pool scratch = {0};
  const et_qmat *exponential = et_exponential(&scratch, joined, bits);
  *sampled = exponential ? et_rows(in->pool, exponential, 0, system->A->r) : NULL;
  et_pool_clear(&scratch);
  return *sampled ? ET_OK
                  : ET_FAIL(in->error, ET_BAD_VALUE,
                            "Within one sample, the continuous %s grows past the range of a "
                            "double. Use a smaller Ts.",
                            what);
}

static void split(et_pool *pool, et_state_space *system, const et_qmat *joined) {
  system->A = et_columns(pool, joined, 0, joined->r);
  system->B = et_columns(pool, joined, joined->r, joined->c - joined->r);
}

static et_status sample_plant(const et_reader *in, et_state_space *plant, const fmpq *share) {
  et_qmat *sampled = NULL;
  ET_TRY(hold(in, &sampled, plant, share, PLANT_BITS, "plant"));
  for (slong i = 0; i < sampled->r * sampled->c; i++) {
    fmpq *entry = ET_AT(sampled, i / sampled->c, i % sampled->c);
    et_from_typed_double(entry, et_to_double(entry));
  }
  split(in->pool, plant, sampled);
  return ET_OK;
}

et_status et_sample_plant(const et_reader *in, et_state_space *plant) {
  return sample_plant(in, plant, NULL);
}

et_status et_sample_late_plant(const et_reader *in, et_state_space *plant, const et_qmat **earlier,
                               const fmpq *share) {
  et_state_space newer = *plant;
  fmpq *rest = et_fraction(in->pool, 1, 1);
  fmpq_sub(rest, rest, share);
  ET_TRY(sample_plant(in, &newer, rest));
  ET_TRY(sample_plant(in, plant, NULL));
  *earlier = et_sub(in->pool, plant->B, newer.B);
  plant->B = newer.B;
  return ET_OK;
}

/* With M = (I - A Ts/2)^-1: A = 2 M - I, B = M B Ts, C = C M and D = D + C M B Ts/2. It is exact,
 * so what cancels in the controller still does. */
static et_status apply_tustin(const et_reader *in, et_state_space *c) {
  et_pool *pool = in->pool;
  const fmpq *period = NULL;
  ET_TRY(find_period(in, &period, "controller"));
  const fmpq *half = et_fraction(pool, 1, 2);
  const et_qmat *identity = et_identity(pool, c->A->r);
  const et_qmat *M = et_solve(
      pool, et_sub(pool, identity, et_scale(pool, c->A, et_times(pool, period, half))), identity);
  if (!M)
    return ET_FAIL(in->error, ET_BAD_VALUE,
                   "The controller has a pole at 2/Ts, which Tustin's rule cannot sample. Change "
                   "Ts, or set method = zoh.");
  const et_qmat *B = et_scale(pool, et_mul(pool, M, c->B), period);
  *c = (et_state_space){et_sub(pool, et_add(pool, M, M), identity), B, et_mul(pool, c->C, M),
                        et_add(pool, c->D, et_scale(pool, et_mul(pool, c->C, B), half))};
  return ET_OK;
}

et_status et_sample_controller(const et_reader *in, et_state_space *controller) {
  if (et_model_integer(in->model, ET_SETTING_METHOD,
                       et_model_has(in->model, ET_SETTING_RANGE) ? ET_TUSTIN
                                                                 : ET_ZERO_ORDER_HOLD) == ET_TUSTIN)
    return apply_tustin(in, controller);
  et_qmat *sampled = NULL;
  ET_TRY(hold(in, &sampled, controller, NULL, CONTROLLER_BITS, "controller"));
  split(in->pool, controller, sampled);
  return ET_OK;
}
