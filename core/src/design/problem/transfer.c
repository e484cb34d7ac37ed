#include "design/problem/transfer.h"

#include <math.h>

#include "enctrack/limits.h"
#include "exact/convert.h"

/* As a row, without its leading zeros. */
static const et_qmat *polynomial_of(const et_reader *in, et_setting id) {
  const et_qmat *given = in->model->values[id].matrix;
  slong first = 0;
  if (!given)
    return et_identity(in->pool, 1);
  while (first < given->r && fmpq_is_zero(ET_AT(given, first, 0)))
    first++;
  return et_transpose(in->pool, et_rows(in->pool, given, first, given->r - first));
}

et_status et_read_transfer(const et_reader *in, et_transfer *transfer, et_setting num,
                           bool continuous) {
  const char *names[] = {et_setting_name(num), et_setting_name(num + 1)};
  if (!et_model_has(in->model, num) || !et_model_has(in->model, num + 1))
    return ET_FAIL(in->error, ET_MISSING_KEY, "A fraction needs both %s and %s.", names[0],
                   names[1]);
  const et_qmat *above = polynomial_of(in, num);
  const et_qmat *below = polynomial_of(in, num + 1);
  if (below->c == 0)
    return ET_FAIL(in->error, ET_BAD_VALUE, "%s is zero.", names[1]);
  if (below->c - 1 > ET_MAX_LAGS)
    return ET_FAIL(in->error, ET_TOO_LARGE, "%s has the order %ld, past the limit of %d.", names[1],
                   below->c - 1, ET_MAX_LAGS);
  if (above->c > below->c)
    return ET_FAIL(
        in->error, ET_UNSUPPORTED, "%s has a higher order than %s. %s", names[0], names[1],
        continuous
            ? "That is an unfiltered derivative: add a filter, such as 1/(Tf s + 1)."
            : "Both start at the highest power of z, so it would need future samples. If you "
              "meant powers of 1/z, add zeros to the end of the denominator until both are as "
              "long.");
  const et_qmat *padded = et_beside(in->pool, et_zeros(in->pool, 1, below->c - above->c), above);
  *transfer = (et_transfer){et_divide(in->pool, padded, ET_AT(below, 0, 0)),
                            et_divide(in->pool, below, ET_AT(below, 0, 0))};
  return ET_OK;
}

et_status et_realise(const et_reader *in, et_state_space *system, et_transfer transfer,
                     const char *what) {
  et_pool *pool = in->pool;
  const slong order = transfer.den->c - 1;
  if (order > ET_MAX_DIMENSION)
    return ET_FAIL(in->error, ET_TOO_LARGE,
                   "%s needs %ld states, past the limit of %d. Give a dead time as delay.", what,
                   order, ET_MAX_DIMENSION);
  const et_qmat *direct = et_columns(pool, transfer.num, 0, 1);
  const et_qmat *rest = et_columns(pool, transfer.den, 1, order);
  et_qmat *A = et_zeros(pool, order, order);
  et_qmat *B = et_zeros(pool, order, 1);
  if (order > 0) {
    et_place(A, 0, 0, et_neg(pool, rest));
    et_place(A, 1, 0, et_identity(pool, order - 1));
    fmpq_one(ET_AT(B, 0, 0));
  }
  *system = (et_state_space){
      A, B, et_sub(pool, et_columns(pool, transfer.num, 1, order), et_mul(pool, direct, rest)),
      direct};
  return ET_OK;
}

slong et_split_off_delay(et_pool *pool, et_transfer *transfer) {
  const slong length = transfer->den->c;
  slong delay = 0;
  while (delay + 2 < length && fmpq_is_zero(ET_AT(transfer->den, 0, length - 1 - delay)) &&
         fmpq_is_zero(ET_AT(transfer->num, 0, delay)) &&
         fmpq_is_zero(ET_AT(transfer->num, 0, delay + 1)))
    delay++;
  *transfer = (et_transfer){et_columns(pool, transfer->num, delay, length - delay),
                            et_columns(pool, transfer->den, 0, length - delay)};
  return delay;
}

enum { KP, KI, KD, TF, GAINS };

typedef struct pid_matrices {
  et_qmat *A, *B, *C, *D; /* on [y; r], with room for two states a loop */
  slong states;
} pid_matrices;

/* Sets the entries on a loop's y and r to `gain` times weight r - y. */
static void add_error(et_qmat *matrix, slong row, slong loop, const fmpq *gain,
                      const fmpq *weight) {
  fmpq_sub(ET_AT(matrix, row, loop), ET_AT(matrix, row, loop), gain);
  fmpq_addmul(ET_AT(matrix, row, matrix->c / 2 + loop), gain, weight);
}

static et_status add_loop(const et_reader *in, pid_matrices *pid, slong loop,
                          const et_qmat *const gains[GAINS], const et_qmat *weights) {
  et_pool *pool = in->pool;
  const fmpq *one = et_fraction(pool, 1, 1);
  const fmpq *derivative = ET_AT(gains[KD], loop, 0);
  const fmpq *filter = ET_AT(gains[TF], loop, 0);
  const slong row = weights->r > 1 ? loop : 0;
  add_error(pid->D, loop, loop, ET_AT(gains[KP], loop, 0), ET_AT(weights, row, 0));
  if (!fmpq_is_zero(ET_AT(gains[KI], loop, 0))) {
    add_error(pid->B, pid->states, loop, one, one);
    fmpq_set(ET_AT(pid->C, loop, pid->states++), ET_AT(gains[KI], loop, 0));
  }
  if (fmpq_is_zero(derivative))
    return ET_OK;
  if (fmpq_sgn(filter) <= 0)
    return ET_FAIL(in->error, ET_BAD_VALUE,
                   "controller.Kd needs a positive controller.Tf, the time constant of its filter. "
                   "About Kd/Kp/10 is usual.");
  const fmpq *peak = et_over(pool, derivative, filter);
  add_error(pid->D, loop, loop, peak, ET_AT(weights, row, 1));
  add_error(pid->B, pid->states, loop, et_over(pool, one, filter), ET_AT(weights, row, 1));
  fmpq_neg(ET_AT(pid->A, pid->states, pid->states), et_over(pool, one, filter));
  fmpq_neg(ET_AT(pid->C, loop, pid->states++), peak);
  return ET_OK;
}

static et_status read_gains(const et_reader *in, const et_qmat *gains[GAINS],
                            const et_qmat **weights) {
  slong loops = 1;
  for (et_setting id = ET_SETTING_KP; id <= ET_SETTING_TF; id++)
    loops = et_model_has(in->model, id) ? FLINT_MAX(loops, in->model->values[id].matrix->r) : loops;
  if (loops > ET_MAX_DIMENSION / 2)
    return ET_FAIL(in->error, ET_TOO_LARGE, "%ld PID loops are past the limit of %d.", loops,
                   ET_MAX_DIMENSION / 2);
  for (size_t i = 0; i < GAINS; i++) {
    gains[i] = et_zeros(in->pool, loops, 1);
    ET_TRY(et_read_per_channel(in, &gains[i], (et_setting)(ET_SETTING_KP + i), loops,
                               "an entry for each loop, or one for all"));
  }
  const et_qmat *given = in->model->values[ET_SETTING_WEIGHTS].matrix;
  *weights = et_transpose(in->pool, et_filled(in->pool, 2, et_fraction(in->pool, 1, 1)));
  return et_read_matrix(in, weights, ET_SETTING_WEIGHTS,
                        given && given->r * given->c > 2 ? loops : 1, 2,
                        "[b c], or such a row for each loop");
}

et_status et_read_pid(const et_reader *in, et_state_space *pid) {
  et_pool *pool = in->pool;
  const et_qmat *gains[GAINS];
  const et_qmat *weights = NULL;
  ET_TRY(read_gains(in, gains, &weights));
  const slong loops = gains[KP]->r;
  pid_matrices all = {et_zeros(pool, 2 * loops, 2 * loops), et_zeros(pool, 2 * loops, 2 * loops),
                      et_zeros(pool, loops, 2 * loops), et_zeros(pool, loops, 2 * loops), 0};
  for (slong loop = 0; loop < loops; loop++)
    ET_TRY(add_loop(in, &all, loop, gains, weights));
  const slong first = et_model_has(in->model, ET_SETTING_WEIGHTS) ? 0 : loops;
  *pid = (et_state_space){
      et_columns(pool, et_rows(pool, all.A, 0, all.states), 0, all.states),
      et_columns(pool, et_rows(pool, all.B, 0, all.states), first, 2 * loops - first),
      et_columns(pool, all.C, 0, all.states), et_columns(pool, all.D, first, 2 * loops - first)};
  return ET_OK;
}

et_status et_read_delay(const et_reader *in, slong *samples, const fmpq **share, et_setting id,
                        bool continuous) {
  const double rounding = 1e-9; /* as of 3 * 0.1 in doubles */
  const fmpq *delay = et_model_number(in->model, id);
  const fmpq *period = et_model_number(in->model, ET_SETTING_TS);
  fmpq *rest = et_fraction(in->pool, 0, 1);
  *samples = 0;
  *share = rest;
  if (!delay)
    return ET_OK;
  if (continuous && !period)
    return ET_FAIL(in->error, ET_MISSING_KEY, "%s is in seconds, so the model needs Ts.",
                   et_setting_name(id));
  delay = continuous ? et_over(in->pool, delay, period) : delay;
  const double count = et_to_double(delay);
  if (count > ET_MAX_LAGS + rounding)
    return ET_FAIL(in->error, ET_TOO_LARGE, "%s is %.6g samples, past the limit of %d.",
                   et_setting_name(id), count, ET_MAX_LAGS);
  *samples = (slong)floor(count + rounding);
  if (count - (double)*samples > rounding)
    fmpq_sub_si(rest, delay, *samples);
  if (fmpq_is_zero(rest) || (continuous && id == ET_SETTING_PLANT_DELAY))
    return ET_OK;
  return ET_FAIL(in->error, ET_BAD_VALUE,
                 "%s is %.6g samples, but must be a whole number of them. %s", et_setting_name(id),
                 count,
                 continuous ? "Round it, or change Ts."
                            : "It is in seconds only if the system is continuous.");
}
