#include "enctrack/loop.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "attack/attack.h"
#include "block/actuator/fault.h"
#include "block/inside.h"
#include "cipher/scalar/evaluator.h"
#include "exact/convert.h"
#include "exact/matrix.h"
#include "sim/plain.h"
#include "sim/rig.h"

/* A step's updates wait until the next step, so that its signals can be read from the blocks. */
struct et_loop {
  const et_design *design;
  et_rig rig;
  bool staged;
  et_evaluator *truth;
  size_t remembered;   /* steps of true values, enough for any result that is still on its way */
  mpz_ptr true_values; /* by step and channel */
  mpz_t peak, work;
  mpq_t zoom;
  et_plain_loop *plain;
  bool saturated; /* at any step */
  double plain_peak, largest_gap, summed_gap;
  et_matrix *signals[ET_SIGNAL_COUNT];
  et_outcome outcome;
};

static et_status set_up(et_loop *self, et_key *const keys[ET_ROLE_COUNT],
                        const et_remote_options *remote, et_error *error) {
  const et_law *law = self->design->law;
  const size_t rows[ET_SIGNAL_COUNT] = {[ET_SIGNAL_ZOOM] = 1,
                                        [ET_SIGNAL_INTEGER] = law->inputs,
                                        [ET_SIGNAL_RESIDUAL] = law->inputs,
                                        [ET_SIGNAL_ERROR] = (size_t)self->design->problem.tracked,
                                        [ET_SIGNAL_ERROR_NORM] = 1,
                                        [ET_SIGNAL_PEAK] = 1,
                                        [ET_SIGNAL_PLAIN_INPUT] = law->inputs,
                                        [ET_SIGNAL_PLAIN_OUTPUT] = law->outputs};
  for (int i = 0; i < ET_SIGNAL_COUNT; i++)
    ET_TRY(et_matrix_create(&self->signals[i], rows[i], 1, error));
  self->outcome.gap = self->outcome.mean_gap = NAN;
  self->remembered = 2 * law->outage +
                     (size_t)et_model_integer(self->design->model, ET_SETTING_NETWORK_DELAY, 0) + 1;
  self->true_values = et_integers_create(self->remembered * law->inputs, 1024);
  if (!self->true_values)
    return ET_OUT_OF_MEMORY(error);
  ET_TRY(et_rig_init(&self->rig, self->design, keys, remote, error));
  et_encryptor_accept_coarse_samples(self->rig.blocks->sensor);
  if (self->rig.blocks->reference)
    et_encryptor_accept_coarse_samples(self->rig.blocks->reference);
  et_engine *integers = NULL;
  ET_TRY(et_plain_engine_create(&integers, NULL, error));
  return et_evaluator_create(&self->truth, law, integers, true, error);
}

et_status et_loop_compare(et_loop *loop, et_error *error) {
  if (!et_has_plain_controller(loop->design) || loop->outcome.steps > 0)
    return ET_FAIL(error, ET_UNSUPPORTED,
                   "Only a finite-memory loop can be compared with the plain one, and only from "
                   "its first step.");
  const et_status status =
      loop->plain ? ET_OK : et_plain_loop_create(&loop->plain, loop->design, error);
  if (status != ET_OK) {
    et_plain_loop_destroy(loop->plain);
    loop->plain = NULL;
  }
  return status;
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
  self->design = et_design_retain(design);
  mpq_init(self->zoom);
  mpz_init2(self->peak, 1024);
  mpz_init2(self->work, 1024);
  const et_status status = set_up(self, keys, remote, error);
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
  mpq_clear(loop->zoom);
  et_plain_loop_destroy(loop->plain);
  et_integers_destroy(loop->true_values, loop->remembered * loop->design->law->inputs);
  et_design_release(loop->design);
  free(loop);
}

static const et_clock *clock_of(const et_loop *self) {
  return &et_encryptor_quantiser(self->rig.blocks->sensor)->clock;
}

static mpz_srcptr true_result(et_loop *self, size_t channel, bool residual) {
  return et_plain_value(et_evaluator_result(self->truth, channel, residual));
}

/* What the cloud should have sent for that step. */
static mpz_ptr true_values(const et_loop *self, uint64_t step) {
  return self->true_values + step % self->remembered * self->design->law->inputs;
}

static void compute_truth(et_loop *self) {
  const et_law *law = self->design->law;
  if (self->outcome.steps > 0 && self->outcome.steps == self->outcome.run_began) {
    et_evaluator_hold(self->truth, true);
    et_evaluator_restart(self->truth, 0);
  }
  for (size_t i = 0; i < law->signals; i++) {
    const bool sensed = i < law->outputs;
    mpz_set(et_plain_value(et_evaluator_signal(self->truth, i)),
            et_encryptor_quantiser(sensed ? self->rig.blocks->sensor : self->rig.blocks->reference)
                    ->integers +
                (sensed ? i : i - law->outputs));
  }
  et_evaluator_output(self->truth);
  for (size_t i = 0; i < law->inputs; i++) {
    mpz_set(true_values(self, self->outcome.steps) + i, true_result(self, i, law->sends_residual));
    if (mpz_cmpabs(true_result(self, i, true), self->peak) > 0)
      mpz_abs(self->peak, true_result(self, i, true));
  }
}

static void describe_wrong_input(et_loop *self, size_t channel) {
  const et_design *design = self->design;
  const uint64_t step = self->outcome.results - 1;
  if (et_cheats_at(design->law, step - self->outcome.run_began)) {
    et_set_error(&self->outcome.failure, ET_NOT_VERIFIED,
                 "At step %" PRIu64
                 " the cloud's attack changed u%zu, and the actuator did not notice; only the "
                 "simulator can tell. Set verify to have it stopped.",
                 step, channel + 1);
    return;
  }
  et_status status = ET_OVERFLOW;
  const char *advice = et_explain_overflow(self->rig.blocks->actuator, &status);
  const et_shown residual =
      et_show(ET_AT(et_loop_signal(self, ET_SIGNAL_RESIDUAL)->exact, (slong)channel, 0));
  et_set_error(&self->outcome.failure, status,
               "Overflow at step %" PRIu64 ": u%zu was restored wrongly, for its residual of %s "
               "under restore = %s does not fit q/2 = 2^%ld. %s",
               step, channel + 1, residual.text, et_rule_name(design->integer.restore),
               design->modulus.bits - 1, advice);
}

static bool remembers_result(const et_loop *self, uint64_t step) {
  return self->outcome.results > self->outcome.run_began &&
         step + 1 - self->outcome.results < self->remembered;
}

static void judge(et_loop *self) {
  const size_t inputs = self->design->law->inputs;
  et_outcome *outcome = &self->outcome;
  size_t channel = remembers_result(self, outcome->steps) ? 0 : inputs;
  while (channel < inputs && mpz_cmp(true_values(self, outcome->results - 1) + channel,
                                     et_actuator_values(self->rig.blocks->actuator) + channel) == 0)
    channel++;
  const bool faulted = et_is_safe_action(outcome->health);
  const bool wrong = !faulted && channel < inputs;
  const bool resumes = self->rig.blocks->actuator->resumes;
  const bool lost_controller = self->rig.remote && !resumes &&
                               et_actuator_fault(self->rig.blocks->actuator, NULL) == ET_OUTAGE;
  const bool was_broken = outcome->broken;
  self->saturated |= outcome->health == ET_SATURATED;
  outcome->late_steps += outcome->health == ET_LATE;
  outcome->broken |= wrong || outcome->health == ET_STOPPED || lost_controller;
  outcome->failed_steps += faulted || wrong;
  if (outcome->failure.status != ET_OK && resumes && !faulted && !outcome->broken)
    outcome->failure = (et_error){0};
  /* With resume, what ends the loop for good says more than the outage before it. */
  const bool ends = resumes && outcome->broken && !was_broken;
  if ((!faulted && !wrong) || (outcome->failure.status != ET_OK && !ends))
    return;
  outcome->first_failure = outcome->steps;
  if (wrong)
    describe_wrong_input(self, channel);
  else
    et_actuator_fault(self->rig.blocks->actuator, &outcome->failure);
  if (lost_controller)
    et_set_error(&outcome->failure, ET_DEADLINE,
                 "%s The controller did not answer within its deadline. Check that it runs, and "
                 "that its key is from the same keygen.",
                 outcome->failure.message);
}

/* Sets `silence` if a remote controller gave no answer. */
static et_status run_blocks(et_loop *self, et_error *silence, et_error *error) {
  et_rig *rig = &self->rig;
  ET_TRY(et_rig_sense(rig, error));
  silence->status = et_rig_control(rig, silence);
  if (silence->status == ET_OK)
    return et_rig_actuate(rig, &self->outcome.health, error);
  if (!rig->remote)
    return ET_FAIL(error, silence->status, "%s", silence->message);
  return et_actuator_miss(rig->blocks->actuator, rig->u, &self->outcome.health, error);
}

static void compare(et_loop *self) {
  et_matrix *plain_input = self->signals[ET_SIGNAL_PLAIN_INPUT];
  double gap = 0;
  if (!et_plain_loop_step(self->plain, plain_input, self->signals[ET_SIGNAL_PLAIN_OUTPUT],
                          self->rig.v)) {
    et_plain_loop_destroy(self->plain);
    self->plain = NULL;
    self->outcome.gap = self->outcome.mean_gap = NAN;
    return;
  }
  for (slong i = 0; i < plain_input->exact->r; i++) {
    self->plain_peak = fmax(self->plain_peak, fabs(plain_input->samples[i]));
    gap = fmax(gap, fabs(et_matrix_double(self->rig.u, i) - plain_input->samples[i]));
  }
  self->largest_gap = fmax(self->largest_gap, gap);
  self->summed_gap += gap;
  self->outcome.gap = self->largest_gap > 0 ? self->largest_gap / self->plain_peak : 0;
  self->outcome.mean_gap =
      self->largest_gap > 0
          ? self->summed_gap / (double)(self->outcome.steps + 1) / self->plain_peak
          : 0;
}

et_status et_loop_step(et_loop *loop, et_error *error) {
  et_outcome *outcome = &loop->outcome;
  et_error silence;
  if (loop->staged) {
    ET_TRY(et_rig_advance(&loop->rig, error));
    et_evaluator_update(loop->truth);
    loop->staged = false;
  }
  /* With feedthrough, u does not depend on the part of y that depends on u. So a first pass finds
   * u. */
  if (!fmpq_mat_is_zero(loop->design->problem.plant.D))
    ET_TRY(run_blocks(loop, &silence, error));
  ET_TRY(run_blocks(loop, &silence, error));
  outcome->run_began = loop->rig.blocks->actuator->first_step;
  outcome->results = outcome->run_began + et_actuator_results(loop->rig.blocks->actuator);
  compute_truth(loop);
  if (silence.status == ET_OK) {
    judge(loop);
  } else if (outcome->failed_steps++ == 0) {
    outcome->first_failure = outcome->steps;
    et_set_error(&outcome->failure, silence.status, "%s The actuator took its safe action.",
                 silence.message);
  }
  outcome->broken |= silence.status != ET_OK;
  if (loop->plain)
    compare(loop);
  loop->staged = true;
  outcome->steps++;
  return ET_OK;
}

static const et_matrix *tracking_error(et_loop *self) {
  const et_matrix *y = et_plant_truth(self->rig.plant);
  const et_matrix *r = et_plant_truth(self->rig.exosystem);
  et_matrix *error = self->signals[ET_SIGNAL_ERROR];
  error->sampled = y->sampled;
  for (slong i = 0; !error->sampled && i < error->exact->r; i++)
    fmpq_sub(ET_AT(error->exact, i, 0), ET_AT(y->exact, i, 0), ET_AT(r->exact, i, 0));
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

/* The residual is that of the newest result that the actuator has, or of the one that stopped it.
 */
static void fill_integers(et_loop *self, et_qmat *result, bool less_prediction) {
  const uint64_t step = self->outcome.run_began + clock_of(self)->step;
  const bool earlier = self->outcome.health != ET_STOPPED && remembers_result(self, step);
  for (slong i = 0; i < result->r; i++) {
    if (less_prediction)
      mpz_sub(self->work, true_values(self, earlier ? self->outcome.results - 1 : step) + i,
              et_actuator_predictions(self->rig.blocks->actuator) + i);
    fmpz_set_mpz(fmpq_numref(ET_AT(result, i, 0)),
                 less_prediction ? self->work : true_result(self, (size_t)i, true));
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
  if (signal == ET_SIGNAL_ZOOM) {
    et_clock_zoom(loop->zoom, clock_of(loop));
    fmpq_set_mpq(ET_AT(result->exact, 0, 0), loop->zoom);
  } else if (signal == ET_SIGNAL_ERROR_NORM)
    take_norm(result, &pool, tracking_error(loop));
  else if (signal == ET_SIGNAL_PEAK)
    fmpz_set_mpz(fmpq_numref(ET_AT(result->exact, 0, 0)), loop->peak);
  else if (signal == ET_SIGNAL_INTEGER || signal == ET_SIGNAL_RESIDUAL)
    fill_integers(loop, result->exact, signal == ET_SIGNAL_RESIDUAL);
  et_pool_clear(&pool);
  return result;
}

const et_outcome *et_loop_outcome(const et_loop *loop) { return &loop->outcome; }

const char *et_loop_warning(const et_loop *loop) {
  const double faithful = 1e-5;
  const et_outcome *outcome = &loop->outcome;
  const bool explained = loop->saturated || outcome->late_steps > 0 || outcome->failed_steps > 0;
  return loop->design->problem.range && outcome->gap > faithful && !explained
             ? "The loop differs from the plain one by over 1e-5 of its peak u, and no loss or "
               "limit "
               "explains that. Check that range is not far above any channel's size, and leave s, "
               "gamma, "
               "l0, l_min and tolerance out."
             : NULL;
}
