#include "block/recursion.h"

#include <math.h>
#include <stdlib.h>

mpq_srcptr et_recursion_setting(const et_recursion *recursion, size_t table, size_t channel) {
  const et_mpq_matrix *settings = &recursion->config->tables[table];
  return et_mpq_matrix_count(settings) > 0 ? &settings->entries[channel] : NULL;
}

static double setting_or(const et_recursion *self, size_t table, size_t channel, double absent) {
  mpq_srcptr setting = et_recursion_setting(self, table, channel);
  return setting ? et_nearest_double(setting) : absent;
}

et_recursion *et_recursion_create(const et_config *config) {
  static const et_recursion_kind *const kinds[] = {[ET_EXACT_NUMBERS] = &et_exact_recursion,
                                                   [ET_DOUBLE_NUMBERS] = &et_double_recursion,
                                                   [ET_WIDE_NUMBERS] = &et_wide_recursion};
  const size_t inputs = config->law->inputs;
  et_recursion *self = calloc(1, kinds[config->numbers]->size);
  if (!self)
    return NULL;
  *self = (et_recursion){
      .kind = kinds[config->numbers],
      .config = config,
      .inputs = inputs,
      .taps = {&config->tables[ET_CONFIG_RECURSION], &config->tables[ET_CONFIG_WINDUP]},
      .lowest = calloc(3 * inputs, sizeof(double))};
  for (size_t signal = 0; signal < ET_TAPPED_SIGNALS; signal++)
    self->lengths[signal] = inputs + ET_MAX(self->taps[signal]->columns, inputs);
  if (!self->lowest || !self->kind->open(self)) {
    et_recursion_destroy(self);
    return NULL;
  }
  self->highest = self->lowest + inputs;
  self->start = self->highest + inputs;
  for (size_t i = 0; i < inputs; i++) {
    self->lowest[i] = setting_or(self, ET_CONFIG_LOWEST, i, -INFINITY);
    self->highest[i] = setting_or(self, ET_CONFIG_HIGHEST, i, INFINITY);
    self->start[i] = setting_or(self, ET_CONFIG_START, i, 0);
  }
  return self;
}

void et_recursion_destroy(et_recursion *recursion) {
  if (!recursion)
    return;
  recursion->kind->close(recursion);
  free(recursion->lowest);
  free(recursion);
}
