/* From a design to its blocks, and their public calls on matrices. */
#include "block/inside.h"
#include "design/form.h"
#include "exact/convert.h"
#include "exact/matrix.h"

static void list_encryptor(const et_qmat **tables, et_pool *pool, const et_design *design,
                           et_duty duty) {
  const et_problem *p = &design->problem;
  if (p->range)
    tables[ET_CONFIG_RANGE] = et_rows(pool, p->range, duty == ET_SENSOR ? 0 : p->outputs,
                                      (slong)et_duty_channels(design->law, duty));
  tables[ET_CONFIG_MIXING] =
      duty == ET_REFERENCE && p->sends_output && !(p->E->r == p->E->c && fmpq_mat_is_one(p->E))
          ? p->E
          : NULL;
}

static void list_actuator(const et_qmat **tables, et_pool *pool, et_config *config,
                          const et_design *design) {
  const et_problem *p = &design->problem;
  tables[ET_CONFIG_PREDICTOR] = design->integer.predictor;
  tables[ET_CONFIG_GUARD] = et_scalar(pool, design->modulus.guard_limit);
  tables[ET_CONFIG_UNIT] = et_scalar(pool, design->integer.unit);
  tables[ET_CONFIG_RECURSION] = design->integer.recursion;
  tables[ET_CONFIG_WINDUP] = design->filter.taps.windup;
  tables[ET_CONFIG_LOWEST] = p->u_min;
  tables[ET_CONFIG_HIGHEST] = p->u_max;
  tables[ET_CONFIG_START] = p->u0;
  tables[ET_CONFIG_BIAS] = p->bias;
  tables[ET_CONFIG_STEP] = p->u_step;
  const et_model *model = design->model;
  const et_qmat *yes = et_identity(pool, 1);
  tables[ET_CONFIG_MAX_AGE] = et_scalar(pool, et_model_number(model, ET_SETTING_MAX_AGE));
  if (et_model_integer(model, ET_SETTING_NETWORK_DELAY, 0) > 0)
    tables[ET_CONFIG_DELAY] = et_scalar(pool, et_model_number(model, ET_SETTING_NETWORK_DELAY));
  tables[ET_CONFIG_RESUME] = et_model_integer(model, ET_SETTING_RESUME, false) ? yes : NULL;
  tables[ET_CONFIG_TRACKS] = design->filter.tracks && !p->u_min && !p->u_max ? yes : NULL;
  config->zero_on_fault = et_model_integer(design->model, ET_SETTING_ON_FAULT, ET_HOLD) == ET_ZERO;
}

et_status et_design_config(et_config **config, const et_design *design, et_duty duty,
                           et_error *error) {
  ET_TRY(et_config_allocate(config, duty, error));
  et_pool pool = {0};
  const et_qmat *tables[ET_CONFIG_TABLE_COUNT] = {0};
  (*config)->law = et_law_retain(design->law);
  (*config)->references =
      design->law->signals > design->law->outputs ? (size_t)design->problem.references : 0;
  (*config)->takes_state = et_model_has(design->model, ET_SETTING_S);
  if (duty != ET_CLOUD) {
    tables[ET_CONFIG_SAMPLE_TIME] = et_scalar(&pool, et_model_number(design->model, ET_SETTING_TS));
    tables[ET_CONFIG_FIRST_ZOOM] = et_scalar(&pool, design->integer.first_zoom);
  }
  if (duty == ET_ACTUATOR)
    list_actuator(tables, &pool, *config, design);
  else if (duty != ET_CLOUD)
    list_encryptor(tables, &pool, design, duty);
  et_family_of(design)->configure(*config, tables, &pool, design);
  bool converted = true;
  for (size_t i = 0; i < ET_CONFIG_TABLE_COUNT; i++)
    converted &= et_to_mpq_matrix(&(*config)->tables[i], tables[i]);
  et_pool_clear(&pool);
  if (converted)
    return ET_OK;
  et_config_destroy(*config);
  *config = NULL;
  return ET_OUT_OF_MEMORY(error);
}

static et_status create_encryptor(et_encryptor **encryptor, const et_design *design, et_duty duty,
                                  const et_key *key, et_error *error) {
  et_config *config = NULL;
  *encryptor = NULL;
  ET_TRY(et_design_config(&config, design, duty, error));
  return et_encryptor_open(encryptor, config, key, error);
}

et_status et_sensor_create(et_encryptor **sensor, const et_design *design, const et_key *key,
                           et_error *error) {
  return create_encryptor(sensor, design, ET_SENSOR, key, error);
}

et_status et_reference_create(et_encryptor **reference, const et_design *design, const et_key *key,
                              et_error *error) {
  return create_encryptor(reference, design, ET_REFERENCE, key, error);
}

et_status et_actuator_create(et_actuator **actuator, const et_design *design, const et_key *key,
                             et_error *error) {
  et_config *config = NULL;
  *actuator = NULL;
  ET_TRY(et_design_config(&config, design, ET_ACTUATOR, error));
  return et_actuator_open(actuator, config, key, error);
}

et_status et_encryptor_output(et_encryptor *encryptor, et_buffer frame, const et_matrix *sample,
                              et_error *error) {
  et_mpq_matrix exact = {0};
  if (!sample->sampled && !et_to_mpq_matrix(&exact, sample->exact))
    return ET_OUT_OF_MEMORY(error);
  const et_status status = et_encryptor_sample(
      encryptor, frame, (et_sample){sample->sampled ? sample->samples : NULL, exact.entries},
      et_matrix_rows(sample), et_matrix_columns(sample), error);
  et_mpq_matrix_clear(&exact);
  return status;
}

static et_status actuate(et_actuator *actuator, et_matrix *input, et_health *health,
                         const et_bytes *control, et_error *error) {
  ET_TRY(et_actuator_restore(actuator, health, control, et_matrix_rows(input),
                             et_matrix_columns(input), error));
  mpq_srcptr exact = et_actuator_exact(actuator);
  input->sampled = !exact;
  for (slong i = 0; exact && i < input->exact->r; i++)
    fmpq_set_mpq(ET_AT(input->exact, i, 0), &exact[i]);
  const et_status status = exact ? ET_OK : et_actuator_doubles(actuator, input->samples, error);
  *health = status == ET_OK ? *health : ET_FAULT;
  return status;
}

et_status et_actuator_output(et_actuator *actuator, et_matrix *input, et_health *health,
                             et_bytes control, et_error *error) {
  return actuate(actuator, input, health, &control, error);
}

et_status et_actuator_miss(et_actuator *actuator, et_matrix *input, et_health *health,
                           et_error *error) {
  return actuate(actuator, input, health, NULL, error);
}
