/* Prometheus' text format. Every name starts with enctrack_, and one that ends in _total is a
 * counter. */
#ifndef ET_SUPPORT_METRICS_H
#define ET_SUPPORT_METRICS_H

#include "support/text.h"

void et_metric_begin(et_text *text, const char *name, const char *help);

/* `labels` is like `loop="a",party="sensor"`, or empty. */
void et_metric_value(et_text *text, const char *name, const char *labels, double value);

/* Both, for a metric with one value. */
void et_metric(et_text *text, const char *name, const char *help, const char *labels, double value);

#endif
