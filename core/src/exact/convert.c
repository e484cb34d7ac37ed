#include "exact/convert.h"

#include <flint/fmpz_vec.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "enctrack/matrix.h"

static void shift(fmpq *number, slong exponent) {
  if (exponent >= 0)
    fmpq_mul_2exp(number, number, (ulong)exponent);
  else
    fmpq_div_2exp(number, number, (ulong)-exponent);
}

void et_from_sample(fmpq *number, double value) {
  int exponent = 0;
  fmpq_set_si(number, (slong)ldexp(frexp(value, &exponent), DBL_MANT_DIG), 1);
  shift(number, exponent - DBL_MANT_DIG);
}

slong et_floor_log2(const fmpq *number) {
  const slong estimate =
      (slong)fmpz_bits(fmpq_numref(number)) - (slong)fmpz_bits(fmpq_denref(number));
  fmpq_t scaled;
  fmpq_init(scaled);
  fmpq_abs(scaled, number);
  shift(scaled, -estimate);
  const bool below = fmpq_cmp_ui(scaled, 1) < 0;
  fmpq_clear(scaled);
  return estimate - below;
}

double et_to_double(const fmpq *number) {
  const fmpz *numerator = fmpq_numref(number);
  const fmpz *denominator = fmpq_denref(number);
  if (fmpz_bits(numerator) <= DBL_MANT_DIG && fmpz_bits(denominator) <= DBL_MANT_DIG)
    return (double)fmpz_get_si(numerator) / (double)fmpz_get_si(denominator);
  mpq_t value;
  flint_mpq_init_set_readonly(value, number);
  const double nearest = et_nearest_double(value);
  flint_mpq_clear_readonly(value);
  return nearest;
}

double et_log2(const fmpq *number) {
  slong top = 0;
  slong bottom = 0;
  const double ratio =
      fmpz_get_d_2exp(&top, fmpq_numref(number)) / fmpz_get_d_2exp(&bottom, fmpq_denref(number));
  return log2(fabs(ratio)) + (double)(top - bottom);
}

static fmpq *power_of_ten(et_pool *pool, slong exponent) {
  fmpq *result = et_fraction(pool, 10, 1);
  fmpq_pow_si(result, result, exponent);
  return result;
}

static bool from_short_decimal(fmpq *number, double value) {
  char text[ET_DOUBLE_TEXT_SIZE];
  /* snprintf and strtod agree on the locale, and only the digits are read below. */
  if (snprintf(text, sizeof text, "%.*e", DBL_DIG - 1, fabs(value)) < 0 ||
      strtod(text, NULL) != fabs(value))
    return false;
  slong digits = 0;
  const char *at = text;
  for (; *at != 'e'; at++) {
    if (*at >= '0' && *at <= '9')
      digits = 10 * digits + (*at - '0');
  }
  et_pool pool = {0};
  fmpq_mul_si(number, power_of_ten(&pool, strtol(at + 1, NULL, 10) - (DBL_DIG - 1)),
              value < 0 ? -digits : digits);
  et_pool_clear(&pool);
  return true;
}

/* Replaces the binary value by the first convergent of its continued fraction that rounds to it. */
static void prefer_small_fraction(fmpq *number, double value) {
  enum { LARGEST_DENOMINATOR = 1000000, TERMS = 32 /* the 32nd Fibonacci number is past it */ };
  fmpz *terms = _fmpz_vec_init(TERMS);
  fmpq_t candidate;
  fmpq_init(candidate);
  const slong count = fmpq_get_cfrac(terms, candidate, number, TERMS);
  for (slong used = 1; used <= count; used++) {
    fmpq_set_cfrac(candidate, terms, used);
    if (fmpz_cmp_ui(fmpq_denref(candidate), LARGEST_DENOMINATOR) > 0)
      break;
    if (et_to_double(candidate) == value) {
      fmpq_set(number, candidate);
      break;
    }
  }
  fmpq_clear(candidate);
  _fmpz_vec_clear(terms, TERMS);
}

void et_from_typed_double(fmpq *number, double value) {
  if (!from_short_decimal(number, value)) {
    et_from_sample(number, value);
    prefer_small_fraction(number, value);
  }
}

void et_to_doubles(double *values, const et_qmat *a) {
  for (slong i = 0; i < a->r; i++) {
    for (slong j = 0; j < a->c; j++)
      values[i * a->c + j] = et_to_double(ET_AT(a, i, j));
  }
}

bool et_to_mpq_matrix(et_mpq_matrix *table, const et_qmat *a) {
  if (!et_mpq_matrix_init(table, a ? (size_t)a->r : 0, a ? (size_t)a->c : 0))
    return false;
  for (slong i = 0; a && i < a->r * a->c; i++)
    fmpq_get_mpq(&table->entries[i], ET_AT(a, i / a->c, i % a->c));
  return true;
}

et_qmat *et_from_mpq_matrix(et_pool *pool, const et_mpq_matrix *table) {
  et_qmat *a = et_zeros(pool, (slong)table->rows, (slong)table->columns);
  for (slong i = 0; i < a->r * a->c; i++)
    fmpq_set_mpq(ET_AT(a, i / a->c, i % a->c), &table->entries[i]);
  return a;
}

et_qmat *et_round_to_doubles(et_pool *pool, const et_qmat *a) {
  et_qmat *result = et_copy(pool, a);
  for (slong i = 0; i < a->r; i++) {
    for (slong j = 0; j < a->c; j++) {
      const double value = et_to_double(ET_AT(a, i, j));
      if (isfinite(value))
        et_from_sample(ET_AT(result, i, j), value);
    }
  }
  return result;
}

void et_format_double(char text[ET_DOUBLE_TEXT_SIZE], double value) {
  int digits = DBL_DIG;
  while (digits < DBL_DECIMAL_DIG &&
         snprintf(text, ET_DOUBLE_TEXT_SIZE, "%.*g", digits, value) > 0 &&
         strtod(text, NULL) != value)
    digits++;
  et_format(text, ET_DOUBLE_TEXT_SIZE, "%.*g", digits, value);
}

void et_print_fraction(et_text *text, const fmpq *number) {
  char *digits = fmpq_get_str(NULL, 10, number);
  et_text_append(text, digits, strlen(digits));
  flint_free(digits);
}

/* Prints d.ddd times 10^exponent, without an exponent where that is as short. */
static void print_digits(et_text *text, const char *digits, slong exponent, slong precision) {
  int length = (int)strlen(digits);
  while (length > 1 && digits[length - 1] == '0')
    length--;
  if (exponent < -4 || exponent >= precision) {
    et_text_print(text, "%c%s%.*se%+ld", digits[0], length > 1 ? "." : "", length - 1, digits + 1,
                  exponent);
  } else if (exponent < 0) {
    et_text_print(text, "0.%.*s%.*s", (int)(-exponent - 1), "000", length, digits);
  } else {
    const int whole = (int)exponent + 1;
    et_text_print(text, "%.*s%s%.*s", whole, digits, length > whole ? "." : "",
                  FLINT_MAX(length - whole, 0), digits + whole);
  }
}

void et_print_decimal(et_text *text, const fmpq *number, slong digits, et_rounding rounding) {
  if (fmpq_is_zero(number)) {
    et_text_print(text, "0");
    return;
  }
  et_pool pool = {0};
  et_qmat *magnitude = et_zeros(&pool, 1, 1);
  fmpq_abs(ET_AT(magnitude, 0, 0), number);
  slong exponent = (slong)floor(et_log2(number) * log10(2.0)) - 1;
  while (fmpq_cmp(power_of_ten(&pool, exponent + 1), ET_AT(magnitude, 0, 0)) <= 0)
    exponent++;
  const fmpq *unit = power_of_ten(&pool, exponent - digits + 1);
  fmpq *rounded = ET_AT(et_quantise(&pool, magnitude, unit), 0, 0);
  if (rounding == ET_ROUND_AWAY &&
      fmpq_cmp(et_times(&pool, rounded, unit), ET_AT(magnitude, 0, 0)) < 0)
    fmpq_add_si(rounded, rounded, 1);
  char *string = fmpq_get_str(NULL, 10, rounded);
  et_text_print(text, "%s", fmpq_sgn(number) < 0 ? "-" : "");
  print_digits(text, string, exponent + (slong)strlen(string) - digits, digits);
  flint_free(string);
  et_pool_clear(&pool);
}

void et_print_json_rows(et_text *text, const et_qmat *a) {
  et_text_print(text, "[");
  for (slong i = 0; i < a->r; i++) {
    et_text_print(text, "%s[", i ? ", " : "");
    for (slong j = 0; j < a->c; j++) {
      et_text_print(text, "%s\"", j ? ", " : "");
      et_print_fraction(text, ET_AT(a, i, j));
      et_text_print(text, "\"");
    }
    et_text_print(text, "]");
  }
  et_text_print(text, "]");
}

et_shown et_show(const fmpq *number) {
  const fmpz *denominator = fmpq_denref(number);
  const ulong twos = fmpz_val2(denominator);
  et_text text = {0};
  if (fmpz_is_one(fmpq_numref(number)) && twos > 10 && twos + 1 == fmpz_bits(denominator))
    et_text_print(&text, "2^-%lu", twos);
  else if (fmpz_bits(fmpq_numref(number)) + fmpz_bits(denominator) <= 64)
    et_print_fraction(&text, number);
  else
    et_print_decimal(&text, number, 7, ET_ROUND_NEAREST);
  et_shown shown;
  et_format(shown.text, sizeof shown.text, "%s", text.data ? text.data : "?");
  et_text_clear(&text);
  return shown;
}
