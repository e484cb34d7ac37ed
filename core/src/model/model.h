/* The inside of a model. */
#ifndef ET_MODEL_MODEL_H
#define ET_MODEL_MODEL_H

#include "enctrack/model.h"
#include "exact/algebra.h"
#include "model/settings.h"
#include "support/fail.h"

typedef struct et_value {
  et_pool pool;
  et_qmat *matrix; /* every kind of number; a vector is a column */
  bool flat;       /* written as a plain list, so a row or a column as the sizes demand */
  char *text;      /* a text, or the canonical name of a choice */
  size_t choice;
} et_value;

struct et_model {
  et_value values[ET_SETTING_COUNT];
};

et_status et_model_store(et_model *model, et_setting id, const et_qmat *value, bool flat,
                         et_error *error);
et_status et_model_store_number(et_model *model, et_setting id, const fmpq *value, et_error *error);
et_status et_model_store_text(et_model *model, et_setting id, const char *text, et_error *error);
void et_model_remove(et_model *model, et_setting id);

bool et_model_has(const et_model *model, et_setting id);

/* The list ends with ET_SETTING_COUNT. */
bool et_model_has_one_of(const et_model *model, const et_setting *ids);
#define ET_HAS_ANY(model, ...)                                                                     \
  et_model_has_one_of(model, (const et_setting[]){__VA_ARGS__, ET_SETTING_COUNT})

/* Whether it has a setting whose name starts so, such as "network.". */
bool et_model_has_group(const et_model *model, const char *prefix);

/* Such a vector may also be rows [real imaginary]. */
bool et_setting_takes_poles(et_setting id);

/* NULL when absent. */
const fmpq *et_model_number(const et_model *model, et_setting id);

/* An integer, a flag or the index of a choice. */
slong et_model_integer(const et_model *model, et_setting id, slong absent);

#endif
