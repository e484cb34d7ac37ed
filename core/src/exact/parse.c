#include "exact/parse.h"

#include <string.h>

#include "enctrack/limits.h"

typedef struct scanner {
  const char *at;
  const char *end;
} scanner;

static bool accept(scanner *in, char wanted) {
  const bool found = in->at < in->end && *in->at == wanted;
  in->at += found;
  return found;
}

static void skip_spaces(scanner *in) {
  while (accept(in, ' ') || accept(in, '\t')) {
  }
}

static bool at_digit(const scanner *in) {
  return in->at < in->end && *in->at >= '0' && *in->at <= '9';
}

static bool accept_minus(scanner *in) {
  static const char typeset_minus[] = "\xe2\x88\x92"; /* as pasted from a paper */
  if (in->end - in->at >= 3 && memcmp(in->at, typeset_minus, 3) == 0) {
    in->at += 3;
    return true;
  }
  return !accept(in, '+') && accept(in, '-');
}

static slong read_digits(scanner *in, fmpz *value) {
  slong count = 0;
  for (; at_digit(in); in->at++, count++) {
    fmpz_mul_ui(value, value, 10);
    fmpz_add_ui(value, value, (ulong)(*in->at - '0'));
  }
  return count;
}

static et_status read_exponent(scanner *in, slong *exponent) {
  const bool bracketed = accept(in, '(');
  const bool negative = accept_minus(in);
  if (!at_digit(in))
    return ET_BAD_VALUE;
  for (*exponent = 0; at_digit(in); in->at++) {
    *exponent = 10 * *exponent + (*in->at - '0');
    if (*exponent > ET_MAX_EXPONENT)
      return ET_TOO_LARGE;
  }
  *exponent = negative ? -*exponent : *exponent;
  return !bracketed || accept(in, ')') ? ET_OK : ET_BAD_VALUE;
}

static et_status read_factor(scanner *in, et_pool *pool, fmpq *value) {
  skip_spaces(in);
  const bool negative = accept_minus(in);
  fmpq_zero(value);
  const slong whole = read_digits(in, fmpq_numref(value));
  const slong decimals = accept(in, '.') ? read_digits(in, fmpq_numref(value)) : 0;
  if (whole + decimals == 0)
    return ET_BAD_VALUE;
  slong exponent = 0;
  if (accept(in, 'e') || accept(in, 'E'))
    ET_TRY(read_exponent(in, &exponent));
  fmpq *scale = et_fraction(pool, 10, 1);
  fmpq_pow_si(scale, scale, exponent - decimals);
  fmpq_mul(value, value, scale);
  if (accept(in, '^')) {
    ET_TRY(read_exponent(in, &exponent));
    if (exponent < 0 && fmpq_is_zero(value))
      return ET_BAD_VALUE;
    if ((slong)fmpq_height_bits(value) * FLINT_ABS(exponent) > ET_MAX_NUMBER_BITS)
      return ET_TOO_LARGE;
    fmpq_pow_si(value, value, exponent);
  }
  if (negative)
    fmpq_neg(value, value);
  skip_spaces(in);
  return ET_OK;
}

static et_status read_product(scanner *in, et_pool *pool, fmpq *number) {
  enum { MOST_FACTORS = 8 };
  fmpq *factor = et_fraction(pool, 0, 1);
  fmpq_one(number);
  bool divides = false;
  for (int count = 0; count < MOST_FACTORS; count++) {
    ET_TRY(read_factor(in, pool, factor));
    if (divides && fmpq_is_zero(factor))
      return ET_BAD_VALUE;
    (divides ? fmpq_div : fmpq_mul)(number, number, factor);
    if (fmpq_height_bits(number) > ET_MAX_NUMBER_BITS)
      return ET_TOO_LARGE;
    divides = accept(in, '/');
    if (!divides && !accept(in, '*'))
      return in->at == in->end ? ET_OK : ET_BAD_VALUE;
  }
  return ET_BAD_VALUE;
}

et_status et_parse_number(fmpq *number, const char *text, size_t length, et_error *error) {
  enum { QUOTED = 40 };
  scanner in = {text, text + length};
  et_pool pool = {0};
  const et_status status = length > ET_MAX_DIGITS ? ET_TOO_LARGE : read_product(&in, &pool, number);
  et_pool_clear(&pool);
  const int shown = length < QUOTED ? (int)length : QUOTED;
  if (status == ET_TOO_LARGE)
    return ET_FAIL(
        error, status,
        "\"%.*s\" is past the limits of a number: %d digits, an exponent of %d, %d bits.", shown,
        text, ET_MAX_DIGITS, ET_MAX_EXPONENT, ET_MAX_NUMBER_BITS);
  if (status != ET_OK)
    return ET_FAIL(
        error, status,
        "\"%.*s\" is not a finite number. Write it like 0.125, 1/8 or 2^-3, with a decimal point.",
        shown, text);
  return ET_OK;
}

et_status et_count_bits(size_t *total, const fmpq *number, et_error *error) {
  *total += fmpq_height_bits(number);
  if (*total > ET_MAX_MATRIX_BITS)
    return ET_FAIL(error, ET_TOO_LARGE, "The entries hold more than the limit of %d bits in all.",
                   ET_MAX_MATRIX_BITS);
  return ET_OK;
}

/* Measures the rows between the brackets, and fills `matrix` unless that is NULL. */
static et_status walk_rows(et_qmat *matrix, slong *rows, slong *columns, const char *at,
                           et_error *error) {
  size_t bits = 0;
  for (*rows = 0; *at != ']'; at += *at != ']') {
    slong count = 0;
    for (at += strspn(at, " \t\r,"); !strchr(";\n]", *at); at += strspn(at, " \t\r,"), count++) {
      const size_t length = strcspn(at, " \t\r,;\n]");
      if (matrix) {
        ET_TRY(et_parse_number(ET_AT(matrix, *rows, count), at, length, error));
        ET_TRY(et_count_bits(&bits, ET_AT(matrix, *rows, count), error));
      }
      at += length;
    }
    if (count == 0)
      continue;
    if (*rows > 0 && count != *columns)
      return ET_FAIL(error, ET_BAD_SIZE, "Row %ld has %ld entries, but row 1 has %ld.", *rows + 1,
                     count, *columns);
    *columns = count;
    ++*rows;
  }
  return ET_OK;
}

/* "[0,5 1,5]" has two entries or four, depending on who typed it. */
static bool may_hold_decimal_commas(const char *text) {
  bool tight_comma = false;
  bool bare_space = false;
  for (const char *at = text + 1; at[0] && at[1]; at++) {
    const bool after_digit = at[-1] >= '0' && at[-1] <= '9';
    tight_comma |= after_digit && at[0] == ',' && at[1] >= '0' && at[1] <= '9';
    bare_space |= after_digit && at[0] == ' ' && !strchr(",;]\r\n", at[strspn(at, " ")]);
  }
  return tight_comma && bare_space;
}

/* Only a schedule or a row of taps is long, and then its other side is a dimension or two. */
et_status et_check_shape(size_t rows, size_t columns, et_error *error) {
  enum { SHORTER_SIDE = 2 * ET_MAX_DIMENSION };
  if (FLINT_MAX(rows, columns) <= ET_MAX_ROWS && FLINT_MIN(rows, columns) <= SHORTER_SIDE &&
      rows * columns <= ET_MAX_VALUES)
    return ET_OK;
  return ET_FAIL(error, ET_TOO_LARGE,
                 "A %zu by %zu matrix is past the limit of %d by %d, or of %d entries.", rows,
                 columns, ET_MAX_ROWS, SHORTER_SIDE, ET_MAX_VALUES);
}

et_status et_parse_matrix(et_pool *pool, et_qmat **matrix, const char *text, et_error *error) {
  text += strspn(text, " \t\r\n");
  if (*text != '[') {
    *matrix = et_zeros(pool, 1, 1);
    return et_parse_number(ET_AT(*matrix, 0, 0), text, strlen(text), error);
  }
  const char *close = strchr(text, ']');
  if (!close || close[1 + strspn(close + 1, " \t\r\n;")])
    return ET_FAIL(error, ET_BAD_SYNTAX,
                   "A matrix in text has one pair of brackets, like [0 1; 2 3].");
  if (may_hold_decimal_commas(text))
    return ET_FAIL(error, ET_BAD_SYNTAX,
                   "Entries are parted by both commas and spaces, so the commas may be decimal. "
                   "Use decimal points and one kind of separator.");
  slong rows = 0;
  slong columns = 0;
  ET_TRY(walk_rows(NULL, &rows, &columns, text + 1, error));
  ET_TRY(et_check_shape((size_t)rows, (size_t)columns, error));
  *matrix = et_zeros(pool, rows, columns);
  return walk_rows(*matrix, &rows, &columns, text + 1, error);
}
