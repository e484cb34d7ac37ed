#include "model/poles.h"

#include <string.h>

#include "enctrack/limits.h"
#include "exact/convert.h"
#include "exact/parse.h"
#include "model/json_matrix.h"

static const char separators[] = "[] \t\r\n,;";

static bool is_complex(const char *text) {
  for (const char *unit = strpbrk(text, "ij"); unit; unit = strpbrk(unit + 1, "ij")) {
    if (unit > text && strchr("0123456789.", unit[-1]))
      return true;
  }
  return false;
}

static et_status parse_pole(et_qmat *poles, slong row, const char *text, size_t length,
                            et_error *error) {
  while (length > 0 && text[length - 1] == ' ')
    length--;
  if (length == 0 || !strchr("ij", text[length - 1]))
    return et_parse_number(ET_AT(poles, row, 0), text, length, error);
  size_t sign = length - 1;
  while (sign > 0 && !(strchr("+-", text[sign]) && !strchr("eE^(", text[sign - 1])))
    sign--;
  if (sign == 0)
    return et_parse_number(ET_AT(poles, row, 1), text, length - 1, error);
  ET_TRY(et_parse_number(ET_AT(poles, row, 0), text, sign, error));
  ET_TRY(et_parse_number(ET_AT(poles, row, 1), text + sign + 1, length - sign - 2, error));
  fmpq_mul_si(ET_AT(poles, row, 1), ET_AT(poles, row, 1), text[sign] == '-' ? -1 : 1);
  return ET_OK;
}

/* Spaces on both sides of a sign do not part two entries, as in Octave. */
static size_t entry_length(const char *text) {
  size_t length = strcspn(text, separators);
  const size_t sign = length + strspn(text + length, " ");
  if (sign > length && text[sign] && strchr("+-", text[sign]) && text[sign + 1] == ' ') {
    length = sign + 1 + strspn(text + sign + 1, " ");
    length += strcspn(text + length, separators);
  }
  return length;
}

static et_status too_many(et_error *error) {
  return ET_FAIL(error, ET_TOO_LARGE, "There are more poles than the limit of %d.",
                 ET_MAX_UNKNOWNS);
}

et_status et_parse_poles(et_pool *pool, et_qmat **poles, const char *text, et_error *error) {
  *poles = NULL;
  if (!is_complex(text))
    return ET_OK;
  et_qmat *all = et_zeros(pool, ET_MAX_UNKNOWNS, 2);
  slong count = 0;
  for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
    const size_t length = entry_length(text);
    if (count == all->r)
      return too_many(error);
    ET_TRY(parse_pole(all, count++, text, length, error));
    text += length;
  }
  *poles = et_rows(pool, all, 0, count);
  return ET_OK;
}

et_status et_json_poles(et_pool *pool, et_qmat **poles, const json_t *json, et_error *error) {
  const size_t count = json_array_size(json);
  bool any = false;
  *poles = NULL;
  for (size_t i = 0; i < count; i++)
    any |= json_is_string(json_array_get(json, i)) &&
           is_complex(json_string_value(json_array_get(json, i)));
  if (!any || count > ET_MAX_UNKNOWNS)
    return any ? too_many(error) : ET_OK;
  *poles = et_zeros(pool, (slong)count, 2);
  for (size_t i = 0; i < count; i++) {
    const json_t *entry = json_array_get(json, i);
    ET_TRY(json_is_string(entry) ? parse_pole(*poles, (slong)i, json_string_value(entry),
                                              json_string_length(entry), error)
                                 : et_json_number(ET_AT(*poles, (slong)i, 0), entry, error));
  }
  return ET_OK;
}

static slong count_pole(const et_qmat *poles, const fmpq *real, const fmpq *imaginary) {
  slong count = 0;
  for (slong i = 0; i < poles->r; i++)
    count += fmpq_equal(ET_AT(poles, i, 0), real) && fmpq_equal(ET_AT(poles, i, 1), imaginary);
  return count;
}

et_status et_order_poles(et_pool *pool, const et_qmat **ordered, const et_qmat *poles,
                         et_error *error) {
  const et_qmat *reals = et_zeros(pool, 0, 2);
  const et_qmat *pairs = reals;
  for (slong i = 0; i < poles->r; i++) {
    const et_qmat *pole = et_rows(pool, poles, i, 1);
    et_qmat *conjugate = et_copy(pool, pole);
    fmpq_neg(ET_AT(conjugate, 0, 1), ET_AT(pole, 0, 1));
    if (count_pole(poles, ET_AT(pole, 0, 0), ET_AT(pole, 0, 1)) !=
        count_pole(poles, ET_AT(pole, 0, 0), ET_AT(conjugate, 0, 1)))
      return ET_FAIL(error, ET_BAD_VALUE,
                     "The pole %.6g%+.6gi has no conjugate. Complex poles come in pairs.",
                     et_to_double(ET_AT(pole, 0, 0)), et_to_double(ET_AT(pole, 0, 1)));
    if (fmpq_is_zero(ET_AT(pole, 0, 1)))
      reals = et_above(pool, reals, pole);
    else if (fmpq_sgn(ET_AT(pole, 0, 1)) > 0)
      pairs = et_above(pool, pairs, et_above(pool, pole, conjugate));
  }
  *ordered = et_above(pool, reals, pairs);
  return ET_OK;
}
