/* Lists and ranges of exact numbers, written as in Octave. */
#include <string.h>

#include "enctrack/limits.h"
#include "enctrack/sweep.h"
#include "exact/matrix.h"
#include "exact/parse.h"

/* first, first + step ... as they stand, or as exponents of two. */
typedef struct range {
  fmpq *first, *step;
  slong count;
  bool exponents;
} range;

static const char separators[] = ", ;\t\r\n[]";

static bool strip_power(const char **text, size_t *length) {
  static const char *const openings[] = {"2^(", "2.^("};
  for (size_t i = 0; i < ET_COUNT(openings); i++) {
    const size_t skip = strlen(openings[i]);
    if (*length > skip && strncmp(*text, openings[i], skip) == 0 && (*text)[*length - 1] == ')') {
      *text += skip;
      *length -= skip + 1;
      return true;
    }
  }
  return false;
}

static bool is_exponent(const fmpq *number) {
  return fmpz_is_one(fmpq_denref(number)) && fmpq_cmp_si(number, ET_MAX_EXPONENT) <= 0 &&
         fmpq_cmp_si(number, -ET_MAX_EXPONENT) >= 0;
}

static et_status read_range(range *item, et_pool *pool, const char *text, size_t length,
                            et_error *error) {
  item->exponents = strip_power(&text, &length);
  fmpq *parts[3] = {0};
  size_t count = 0;
  for (const char *end = text + length; text <= end; count++) {
    const char *colon = memchr(text, ':', (size_t)(end - text));
    if (count == ET_COUNT(parts))
      return ET_FAIL(error, ET_BAD_SYNTAX, "A range is first:last or first:step:last.");
    parts[count] = et_fraction(pool, 0, 1);
    ET_TRY(et_parse_number(parts[count], text, (size_t)((colon ? colon : end) - text), error));
    if (item->exponents && !is_exponent(parts[count]))
      return ET_FAIL(error, ET_BAD_VALUE, "An exponent must be a whole number within %d of zero.",
                     ET_MAX_EXPONENT);
    text = (colon ? colon : end) + 1;
  }
  item->first = parts[0];
  item->step = count == 3 ? parts[1] : et_fraction(pool, 1, 1);
  fmpq *span = et_fraction(pool, 0, 1);
  fmpq_sub(span, parts[count - 1], parts[0]);
  if (fmpq_is_zero(item->step) || fmpq_sgn(span) * fmpq_sgn(item->step) < 0)
    return ET_FAIL(error, ET_BAD_VALUE, "The range is empty. Check the sign of its step.");
  fmpq_div(span, span, item->step);
  fmpz_fdiv_q(fmpq_numref(span), fmpq_numref(span), fmpq_denref(span));
  item->count = fmpz_cmp_si(fmpq_numref(span), ET_MAX_ROWS) < 0 ? fmpz_get_si(fmpq_numref(span)) + 1
                                                                : ET_MAX_ROWS + 1;
  return ET_OK;
}

static et_status read_list(et_qmat *values, slong *count, et_pool *pool, const char *text,
                           et_error *error) {
  size_t bits = 0;
  for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
    const size_t length = strcspn(text, separators);
    range item;
    ET_TRY_AT(read_range(&item, pool, text, length, error), error, "\"%.*s\"",
              (int)FLINT_MIN(length, 40), text);
    if (*count + item.count > ET_MAX_ROWS)
      return ET_FAIL(error, ET_TOO_LARGE, "The list is past the limit of %d values.", ET_MAX_ROWS);
    for (slong i = 0; i < item.count; i++, ++*count) {
      fmpq_set(ET_AT(values, *count, 0),
               item.exponents ? et_power_of_two(pool, fmpz_get_si(fmpq_numref(item.first)))
                              : item.first);
      ET_TRY(et_count_bits(&bits, ET_AT(values, *count, 0), error));
      fmpq_add(item.first, item.first, item.step);
    }
    text += length;
  }
  return *count > 0 ? ET_OK : ET_FAIL(error, ET_BAD_VALUE, "The list is empty.");
}

et_status et_list_parse(et_matrix **list, const char *text, et_error *error) {
  et_pool pool = {0};
  et_qmat *values = et_zeros(&pool, ET_MAX_ROWS, 1);
  slong count = 0;
  *list = NULL;
  et_status status = read_list(values, &count, &pool, text, error);
  if (status == ET_OK)
    status = et_matrix_wrap(list, et_rows(&pool, values, 0, count), error);
  et_pool_clear(&pool);
  return status;
}
