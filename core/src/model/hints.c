/* From a key that does not exist to the one that was meant. */
#include <string.h>

#include "model/settings.h"
#include "support/fail.h"

/* What other tools call our keys. Case and underscores do not count. */
static const struct {
  const char *names[8];
  const char *hint;
} foreign[] = {{{"rate_limit", "slew_rate", "slew", "du_max", "max_rate", "rate"},
                "\"u_rate\", in units a second"},
               {{"offset", "u_bias", "u_offset", "feedforward", "manual_reset"}, "\"bias\""},
               {{"dt", "sample_time", "period", "sampling_time"}, "\"Ts\""},
               {{"dead_time", "time_delay", "input_delay", "io_delay", "transport_delay"},
                "\"plant.delay\" or \"controller.delay\""},
               {{"numerator"}, "\"controller.num\" or \"plant.num\""},
               {{"denominator"}, "\"controller.den\" or \"plant.den\""},
               {{"limits", "output_limits", "saturation"}, "\"u_min\" and \"u_max\""},
               {{"P", "Kc"}, "\"controller.Kp\""},
               {{"I", "Ti"}, "\"controller.Ki\", which is Kp/Ti"},
               {{"Td"}, "\"controller.Kd\", which is Kp Td"},
               {{"N"}, "\"controller.Tf\", the filter's time constant"},
               {{"Tt", "tracking_time"}, "\"anti_windup\""},
               {{"setpoint", "reference"}, "\"v0\" or \"setpoints\""}};

/* A flag has a dash in the place of the dot. */
static const char *last_part(const char *name) {
  static const char *const groups[] = {"controller-", "plant-"};
  for (size_t i = 0; i < ET_COUNT(groups); i++) {
    if (strncmp(name, groups[i], strlen(groups[i])) == 0)
      return name + strlen(groups[i]);
  }
  return strrchr(name, '.') ? strrchr(name, '.') + 1 : name;
}

static const char *translate(const char *name) {
  for (size_t i = 0; i < ET_COUNT(foreign); i++) {
    for (const char *const *each = foreign[i].names; *each; each++) {
      if (et_name_distance(last_part(name), *each) == 0)
        return foreign[i].hint;
    }
  }
  return NULL;
}

/* Lists the keys of that name in other groups. */
static bool find_misplaced(char *list, size_t size, const char *name) {
  list[0] = 0;
  for (et_setting id = 0; id < ET_SETTING_COUNT; id++) {
    if (et_name_distance(last_part(name), last_part(et_setting_name(id))) == 0)
      et_format(list + strlen(list), size - strlen(list), "%s\"%s\"", list[0] ? " or " : "",
                et_setting_name(id));
  }
  return list[0];
}

et_status et_refuse_setting(const char *name, et_error *error) {
  char misplaced[ET_MESSAGE_SIZE / 2];
  et_setting nearest = 0;
  size_t least = SIZE_MAX;
  for (et_setting id = 0; id < ET_SETTING_COUNT; id++) {
    const size_t distance = et_name_distance(name, et_setting_name(id));
    nearest = distance < least ? id : nearest;
    least = ET_MIN(least, distance);
  }
  const char *hint = translate(name);
  if (least > 0 && (hint || find_misplaced(misplaced, sizeof misplaced, name)))
    return ET_FAIL(error, ET_UNKNOWN_KEY, "Unknown key \"%.60s\". Use %s.", name,
                   hint ? hint : misplaced);
  return ET_FAIL(error, ET_UNKNOWN_KEY, "Unknown key \"%.60s\". The nearest is \"%s\".", name,
                 et_setting_name(nearest));
}
