/* The inside of the public matrix. */
#ifndef ET_EXACT_MATRIX_H
#define ET_EXACT_MATRIX_H

#include "enctrack/matrix.h"
#include "exact/algebra.h"

struct et_matrix {
  et_pool pool;
  et_qmat *exact; /* has the size always, and the value unless `sampled` */
  bool sampled;
  double samples[]; /* the value if `sampled`, column by column */
};

et_status et_matrix_wrap(et_matrix **matrix, const et_qmat *value, et_error *error);

/* The value, which may or may not be a copy in the pool. */
const et_qmat *et_matrix_value(et_pool *pool, const et_matrix *matrix);

/* The sizes agree in both. */
void et_matrix_assign(et_matrix *matrix, const et_qmat *value);
void et_matrix_copy(et_matrix *matrix, const et_matrix *source);

/* The entry at `index`, counted column by column, as the nearest double. */
double et_matrix_double(const et_matrix *matrix, slong index);

/* Refuses anything but a column of `length` entries. */
et_status et_check_signal(const et_matrix *signal, const char *name, slong length, et_error *error);

#endif
