/* A model's matrices, with their sizes checked. */
#ifndef ET_DESIGN_PROBLEM_READER_H
#define ET_DESIGN_PROBLEM_READER_H

#include "model/model.h"

enum { ET_ANY = -1 };

typedef struct et_reader {
  et_pool *pool;
  const et_model *model;
  et_error *error;
} et_reader;

/* Leaves `matrix` alone when the key is absent. `why` ends the message about a wrong size. */
et_status et_read_matrix(const et_reader *in, const et_qmat **matrix, et_setting id, slong rows,
                         slong columns, const char *why);

/* The same for a column, where one number stands for all. */
et_status et_read_per_channel(const et_reader *in, const et_qmat **column, et_setting id,
                              slong length, const char *why);

/* Empty when the key is absent. */
et_status et_read_square(const et_reader *in, const et_qmat **matrix, et_setting id);

#endif
