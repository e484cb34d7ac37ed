#include "support/metrics.h"

#include <math.h>
#include <string.h>

void et_metric_begin(et_text *text, const char *name, const char *help) {
  et_text_print(text, "# HELP enctrack_%s %s\n# TYPE enctrack_%s %s\n", name, help, name,
                strstr(name, "_total") ? "counter" : "gauge");
}

void et_metric_value(et_text *text, const char *name, const char *labels, double value) {
  if (isfinite(value))
    et_text_print(text, *labels ? "enctrack_%s{%s} %.15g\n" : "enctrack_%s%s %.15g\n", name, labels,
                  value);
}

void et_metric(et_text *text, const char *name, const char *help, const char *labels,
               double value) {
  et_metric_begin(text, name, help);
  et_metric_value(text, name, labels, value);
}
