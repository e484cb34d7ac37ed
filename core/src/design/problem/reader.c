#include "design/problem/reader.h"

#include "exact/convert.h"

static bool fits(slong rows, slong columns, slong wanted_rows, slong wanted_columns) {
  return (wanted_rows == ET_ANY || rows == wanted_rows) &&
         (wanted_columns == ET_ANY || columns == wanted_columns);
}

static et_shown show_size(slong size) {
  et_shown shown = {"any"};
  if (size != ET_ANY)
    et_format(shown.text, sizeof shown.text, "%ld", size);
  return shown;
}

et_status et_read_matrix(const et_reader *in, const et_qmat **matrix, et_setting id, slong rows,
                         slong columns, const char *why) {
  const et_value *value = &in->model->values[id];
  const et_qmat *given = value->matrix;
  if (!given)
    return ET_OK;
  if (value->flat && !fits(given->r, given->c, rows, columns) &&
      fits(given->c, given->r, rows, columns))
    given = et_transpose(in->pool, given);
  if (!fits(given->r, given->c, rows, columns))
    return ET_FAIL(in->error, ET_BAD_SIZE, "%s is %ld by %ld, but must be %s by %s: %s.%s",
                   et_setting_name(id), given->r, given->c, show_size(rows).text,
                   show_size(columns).text, why,
                   value->flat && given->r == 1 && id != ET_SETTING_X0 && id != ET_SETTING_V0
                       ? " Write it as a list of rows."
                       : "");
  *matrix = given;
  return ET_OK;
}

et_status et_read_square(const et_reader *in, const et_qmat **matrix, et_setting id) {
  const et_qmat *given = in->model->values[id].matrix;
  if (given && given->r != given->c)
    return ET_FAIL(in->error, ET_BAD_SIZE,
                   "%s is %ld by %ld, but must be square, written as a list of rows.",
                   et_setting_name(id), given->r, given->c);
  *matrix = given ? given : et_zeros(in->pool, 0, 0);
  return ET_OK;
}

et_status et_read_per_channel(const et_reader *in, const et_qmat **column, et_setting id,
                              slong length, const char *why) {
  const et_qmat *given = in->model->values[id].matrix;
  if (!given || given->r > 1)
    return et_read_matrix(in, column, id, length, 1, why);
  *column = et_filled(in->pool, length, ET_AT(given, 0, 0));
  return ET_OK;
}
