/* enctrack fmu */
#include <errno.h>
#include <ftw.h>
#include <jansson.h>
#include <limits.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "design/design.h"
#include "fmu/fmu.h"
#include "frame/frame.h"
#include "output.h"
#include "party/party.h"

enum { OUT, FMI, BLOCK, KEYS, FORCE };

static et_status read_options(fmu_plan *plan, const char *const *values, et_error *error) {
  if (!values[OUT])
    return ET_FAIL(error, ET_BAD_VALUE, "fmu needs --out FILE.fmu.");
  if (values[FMI] && strcmp(values[FMI], "2") != 0 && strcmp(values[FMI], "3") != 0)
    return ET_FAIL(error, ET_BAD_VALUE, "--fmi takes 2 or 3.");
  plan->version = values[FMI] ? values[FMI][0] - '0' : 2;
  for (et_duty duty = 0; values[BLOCK] && duty < ET_DUTY_COUNT; duty++)
    plan->duty = strcmp(values[BLOCK], et_duty_name(duty)) == 0 ? duty : plan->duty;
  if (values[BLOCK] && plan->duty == ET_DUTY_COUNT)
    return ET_FAIL(error, ET_BAD_VALUE, "--block takes sensor, reference, cloud or actuator.");
  if (values[BLOCK] && plan->version == 2)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "--block needs --fmi 3, since FMI 2 has no arrays for the frames.");
  if (values[BLOCK] && !values[KEYS])
    return ET_FAIL(error, ET_BAD_VALUE,
                   "--block needs --keys DIR, the folder from enctrack deploy, so that the blocks "
                   "share their keys.");
  uint8_t id[sizeof plan->id / 2];
  randombytes_buf(id, sizeof id);
  sodium_bin2hex(plan->id, sizeof plan->id, id, sizeof id);
  et_format(plan->identifier, sizeof plan->identifier, "enctrack%s%s", values[BLOCK] ? "_" : "",
            values[BLOCK] ? values[BLOCK] : "");
  return ET_OK;
}

/* A party from another model would run, but not as the controller that was asked for. */
static et_status check_party(const fmu_plan *plan, const et_design *design, et_duty duty,
                             et_error *error) {
  char folder[PATH_MAX];
  et_party *party = NULL;
  et_format(folder, sizeof folder, "%s/%s", plan->parties, et_duty_name(duty));
  ET_TRY(et_party_open(&party, folder, error));
  const bool fits = party->duty == duty &&
                    (duty == ET_CLOUD || party->traits.sample_time == plan->sample_time) &&
                    memcmp(party->law->id, et_design_law(design)->id, ET_ID_BYTES) == 0;
  et_party_destroy(party);
  return fits ? ET_OK
              : ET_FAIL(error, ET_FOREIGN_DESIGN, "%s was not deployed from this model.", folder);
}

static et_status export_from(const fmu_plan *plan, const et_design *design,
                             const char *const *values, et_error *error) {
  bool has_windows = false;
  for (et_duty duty = 0; duty < ET_DUTY_COUNT; duty++)
    ET_TRY(fmu_holds(plan, duty) ? check_party(plan, design, duty, error) : ET_OK);
  const et_status status = fmu_write(&has_windows, plan, values[OUT], values[FORCE], error);
  if (status == ET_FILE_EXISTS)
    et_set_error(error, status, "%s Pass --force to replace it.", error->message);
  ET_TRY(status);
  cli_print(stdout, "%s\n", values[OUT]);
  if (!has_windows)
    cli_print(stderr, "enctrack: warning: This FMU is for Linux alone. After ./run windows in "
                      "enctrack's source, every FMU is for Windows too.\n");
  return ET_OK;
}

static int remove_entry(const char *path, const struct stat *found, int type, struct FTW *place) {
  (void)found, (void)type, (void)place;
  return remove(path);
}

static et_status export_with_fresh_keys(fmu_plan plan, const et_design *design,
                                        const char *const *values, et_error *error) {
  char folder[PATH_MAX];
  et_format(folder, sizeof folder, "%s.XXXXXX", values[OUT]);
  if (!mkdtemp(folder))
    return ET_FAIL(error, ET_WRITE_FAILED, "Cannot write %s: %s.", values[OUT], strerror(errno));
  plan.parties = folder;
  et_status status = et_deploy(design, folder, false, error);
  if (status == ET_OK)
    status = export_from(&plan, design, values, error);
  nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
  return status;
}

static et_status export_design(fmu_plan *plan, const et_design *design, const char *const *values,
                               et_error *error) {
  const et_traits traits = et_design_traits(design);
  plan->sizes = et_design_sizes(design);
  plan->sample_time = traits.sample_time;
  plan->parties = values[KEYS];
  if (traits.exact || traits.sample_time == 0)
    return ET_FAIL(
        error, ET_UNSUPPORTED,
        "An FMU runs on a clock and on doubles, so its model needs Ts, and range or l_min.");
  if (plan->duty == ET_REFERENCE && plan->sizes.reference_frame == 0)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "This controller reads y alone, so it has no reference block.");
  return values[KEYS] ? export_from(plan, design, values, error)
                      : export_with_fresh_keys(*plan, design, values, error);
}

/* The model's file as the library writes it, in which the name is plain UTF-8; or NULL. */
static json_t *canonical_model(const et_design *design) {
  char *text = NULL;
  et_model_json(design->model, &text, NULL);
  json_t *json = text ? json_loads(text, JSON_DECODE_INT_AS_REAL, NULL) : NULL;
  et_text_destroy(text);
  return json;
}

static et_status run(const cli_arguments *arguments, et_error *error) {
  fmu_plan plan = {.duty = ET_DUTY_COUNT};
  et_design *design = NULL;
  ET_TRY(read_options(&plan, arguments->values, error));
  ET_TRY(cli_load_design(&design, arguments, error));
  json_t *model = canonical_model(design);
  const char *name = json_string_value(json_object_get(model, "name"));
  plan.name = name ? name : "An encrypted controller";
  const et_status status = export_design(&plan, design, arguments->values, error);
  json_decref(model);
  et_design_destroy(design);
  return status;
}

const cli_command cli_fmu = {
    "fmu",
    "MODEL",
    "Write the controller as an FMU, for Simulink, Modelica and other importers.",
    {[OUT] = {"out", "FILE", "the FMU, which holds secret keys"},
     [FMI] = {"fmi", "2|3", "2 for Model Exchange, the default; 3 for Co-Simulation"},
     [BLOCK] = {"block", "NAME", "sensor, reference, cloud or actuator alone; needs --fmi 3"},
     [KEYS] = {"keys", "DIR", "a folder from deploy, in the place of fresh keys"},
     [FORCE] = {"force", NULL, "replace a file that is there"}},
    run};
