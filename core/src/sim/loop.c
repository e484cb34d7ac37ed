#include "enctrack/loop.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "block/evaluator.h"
#include "block/inside.h"
#include "exact/convert.h"
#include "exact/matrix.h"
#include "sim/rig.h"

/* A step's updates wait until the next step, so that its signals can be read from the blocks. */
struct et_loop {
  et_clock clock;
  et_rig rig;
  et_evaluator *truth;
  mpz_t peak, work;
  et_matrix *signals[ET_SIGNAL_COUNT];
  et_outcome outcome;
};

static et_status set_up(et_loop *self, const et_design *design, et_key *const keys[ET_ROLE_COUNT],
                        const et_remote_options *remote, et_error *error) {
  const et_sizes n = et_design_sizes(design);
  const size_t rows[ET_SIGNAL_COUNT] = {[ET_SIGNAL_ZOOM] = 1,
                                        [ET_SIGNAL_INTEGER] = n.inputs,
                                        [ET_SIGNAL_RESIDUAL] = n.inputs,
                                        [ET_SIGNAL_ERROR] = n.outputs,
                                        [ET_SIGNAL_ERROR_NORM] = 1,
                                        [ET_SIGNAL_PEAK] = 1};
  for (int i = 0; i < ET_SIGNAL_COUNT; i++)
    ET_TRY(et_matrix_create(&self->signals[i], rows[i], 1, error));
  ET_TRY(et_rig_init(&self->rig, design, keys, remote, error));
  et_encryptor_accept_coarse_samples(self->rig.sensor);
  et_encryptor_accept_coarse_samples(self->rig.reference);
  et_engine *integers = NULL;
  ET_TRY(et_plain_engine_create(&integers, error));
  return et_evaluator_create(&self->truth, design->law, integers, true, error);
}

et_status et_loop_create(et_loop **loop, const et_design *design, et_key *const keys[ET_ROLE_COUNT],
                         et_error *error) {
  return et_loop_create_remote(loop, design, keys, NULL, error);
}

et_status et_loop_create_remote(et_loop **loop, const et_design *design,
                                et_key *const keys[ET_ROLE_COUNT], const et_remote_options *remote,
                                et_error *error) {
  et_loop *self = calloc(1, sizeof *self);
  *loop = NULL;
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  et_clock_init(&self->clock, design);
  mpz_init2(self->peak, 1024);
  mpz_init2(self->work, 1024);
  const et_status status = set_up(self, design, keys, remote, error);
  if (status != ET_OK) {
    et_loop_destroy(self);
    return status;
  }
  *loop = self;
  return ET_OK;
}

void et_loop_destroy(et_loop *loop) {
  if (!loop)
    return;
  for (int i = 0; i < ET_SIGNAL_COUNT; i++)
    et_matrix_destroy(loop->signals[i]);
  et_evaluator_destroy(loop->truth);
  et_rig_clear(&loop->rig);
  mpz_clear(loop->peak);
  mpz_clear(loop->work);
  et_clock_clear(&loop->clock);
  free(loop);
}

static mpz_srcptr true_value(et_loop *self, size_t channel, bool residual) {
  return et_plain_value(et_evaluator_result(self->truth, channel, residual));
}

static void compute_truth(et_loop *self) {
  const et_law *law = self->clock.design->law;
  for (slong i = 0; i < law->signals; i++) {
    const bool sensed = i < law->outputs;
    mpz_set(et_plain_value(et_evaluator_signal(self->truth, (size_t)i)),
            et_encryptor_plaintexts(sensed ? self->rig.sensor : self->rig.reference) +
                (sensed ? i : i - law->outputs));
  }
  et_evaluator_output(self->truth);
  for (size_t i = 0; i < (size_t)law->inputs; i++) {
    if (mpz_cmpabs(true_value(self, i, true), self->peak) > 0)
      mpz_abs(self->peak, true_value(self, i, true));
  }
}

static void describe_wrong_input(et_loop *self, size_t channel) {
  const et_design *design = self->clock.design;
  et_status status = ET_OVERFLOW;
  const char *advice = et_explain_overflow(design, !design->exact, &status);
  const et_shown residual =
      et_show(ET_AT(et_loop_signal(self, ET_SIGNAL_RESIDUAL)->exact, (slong)channel, 0));
  et_set_error(&self->outcome.failure, status,
               "Overflow at step %" PRIu64 ": u%zu was restored wrongly, for its residual of %s "
               "under restore = %s does not fit q/2 = 2^%ld. %s",
               self->clock.step, channel + 1, residual.text, design->rule->name,
               design->modulus_bits - 1, advice);
}

static void judge(et_loop *self) {
  const et_law *law = self->clock.design->law;
  et_outcome *outcome = &self->outcome;
  size_t channel = 0;
  while (channel < (size_t)law->inputs &&
         mpz_cmp(true_value(self, channel, law->sends_residual),
                 et_actuator_values(self->rig.actuator) + channel) == 0)
    channel++;
  const bool faulted = outcome->health >= ET_FAULT;
  const bool wrong = !faulted && channel < (size_t)law->inputs;
  outcome->broken |= wrong || outcome->health == ET_STOPPED;
  if ((!faulted && !wrong) || outcome->failed_steps++ > 0)
    return;
  outcome->first_failure = self->clock.step;
  if (wrong)
    describe_wrong_input(self, channel);
  else
    et_actuator_fault(self->rig.actuator, &outcome->failure);
}

static et_status actuate(et_loop *self, et_error *error) {
  et_rig *rig = &self->rig;
  et_outcome *outcome = &self->outcome;
  et_error silence;
  const et_status status = et_rig_control(rig, &silence);
  if (status == ET_OK) {
    ET_TRY(et_actuator_output(rig->actuator, rig->u, &outcome->health,
                              et_bytes_of(rig->control_frame), error));
    judge(self);
    return ET_OK;
  }
  if (!rig->remote)
    return ET_FAIL(error, status, "%s", silence.message);
  outcome->broken = true;
  if (outcome->failed_steps++ == 0) {
    outcome->first_failure = self->clock.step;
    et_set_error(&outcome->failure, status, "%s The actuator took its safe action.",
                 silence.message);
  }
  return et_actuator_miss(rig->actuator, rig->u, &outcome->health, error);
}

et_status et_loop_step(et_loop *loop, et_error *error) {
  et_rig *rig = &loop->rig;
  if (loop->clock.staged) {
    ET_TRY(et_rig_advance(rig, error));
    et_evaluator_update(loop->truth);
    et_clock_advance(&loop->clock);
  }
  ET_TRY(et_rig_sense(rig, error));
  compute_truth(loop);
  ET_TRY(actuate(loop, error));
  loop->clock.staged = true;
  loop->outcome.steps++;
  return ET_OK;
}

static const et_matrix *tracking_error(et_loop *self) {
  const et_matrix *y = et_plant_truth(self->rig.plant);
  const et_matrix *r = et_plant_truth(self->rig.exosystem);
  et_matrix *error = self->signals[ET_SIGNAL_ERROR];
  error->sampled = y->sampled;
  if (!error->sampled)
    fmpq_mat_sub(error->exact, y->exact, r->exact);
  for (slong i = 0; error->sampled && i < error->exact->r; i++)
    error->samples[i] = y->samples[i] - r->samples[i];
  return error;
}

static void take_norm(et_matrix *norm, et_pool *pool, const et_matrix *vector) {
  norm->sampled = vector->sampled;
  norm->samples[0] = 0;
  if (!vector->sampled)
    fmpq_set(ET_AT(norm->exact, 0, 0), et_norm(pool, vector->exact));
  for (slong i = 0; vector->sampled && i < vector->exact->r; i++)
    norm->samples[0] = fmax(norm->samples[0], fabs(vector->samples[i]));
}

static void fill_integers(et_loop *self, et_qmat *result, bool less_prediction) {
  for (slong i = 0; i < result->r; i++) {
    mpz_set(self->work, true_value(self, (size_t)i,
                                   !less_prediction || self->clock.design->law->sends_residual));
    if (less_prediction)
      mpz_sub(self->work, self->work, et_actuator_predictions(self->rig.actuator) + i);
    fmpz_set_mpz(fmpq_numref(ET_AT(result, i, 0)), self->work);
  }
}

const et_matrix *et_loop_signal(et_loop *loop, et_signal signal) {
  if ((size_t)signal >= ET_SIGNAL_COUNT)
    return NULL;
  if (signal == ET_SIGNAL_OUTPUT)
    return et_plant_truth(loop->rig.plant);
  if (signal == ET_SIGNAL_REFERENCE)
    return et_plant_truth(loop->rig.exosystem);
  if (signal == ET_SIGNAL_INPUT)
    return loop->rig.u;
  if (signal == ET_SIGNAL_ERROR)
    return tracking_error(loop);
  et_matrix *result = loop->signals[signal];
  et_pool pool = {0};
  if (signal == ET_SIGNAL_ZOOM)
    fmpq_set(ET_AT(result->exact, 0, 0), et_clock_zoom(&pool, &loop->clock));
  else if (signal == ET_SIGNAL_ERROR_NORM)
    take_norm(result, &pool, tracking_error(loop));
  else if (signal == ET_SIGNAL_PEAK)
    fmpz_set_mpz(fmpq_numref(ET_AT(result->exact, 0, 0)), loop->peak);
  else
    fill_integers(loop, result->exact, signal == ET_SIGNAL_RESIDUAL);
  et_pool_clear(&pool);
  return result;
}

const et_outcome *et_loop_outcome(const et_loop *loop) { return &loop->outcome; }
