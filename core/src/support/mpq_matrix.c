#include "support/mpq_matrix.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool et_mpq_matrix_init(et_mpq_matrix *table, size_t rows, size_t columns) {
  et_mpq_matrix_clear(table);
  mpq_ptr entries = calloc(rows * columns + 1, sizeof *entries);
  if (!entries)
    return false;
  for (size_t i = 0; i < rows * columns; i++)
    mpq_init(&entries[i]);
  *table = (et_mpq_matrix){rows, columns, entries};
  return true;
}

size_t et_mpq_matrix_count(const et_mpq_matrix *table) { return table->rows * table->columns; }

void et_mpq_matrix_clear(et_mpq_matrix *table) {
  for (size_t i = 0; i < et_mpq_matrix_count(table); i++)
    mpq_clear(&table->entries[i]);
  free(table->entries);
  *table = (et_mpq_matrix){0};
}

bool et_mpq_matrix_is_integer(const et_mpq_matrix *table) {
  for (size_t i = 0; i < et_mpq_matrix_count(table); i++) {
    if (mpz_cmp_ui(mpq_denref(&table->entries[i]), 1) != 0)
      return false;
  }
  return true;
}

void et_mpq_matrix_set(et_mpq_matrix *table, const et_mpq_matrix *source) {
  for (size_t i = 0; i < et_mpq_matrix_count(table); i++)
    mpq_set(&table->entries[i], &source->entries[i]);
}

void et_mpq_matrix_zero(et_mpq_matrix *table) {
  for (size_t i = 0; i < et_mpq_matrix_count(table); i++)
    mpq_set_ui(&table->entries[i], 0, 1);
}

void et_mpq_matrix_add_product(mpq_ptr column, const et_mpq_matrix *table, mpq_srcptr vector) {
  mpq_t term;
  mpq_init(term);
  for (size_t i = 0; i < et_mpq_matrix_count(table); i++) {
    if (mpq_sgn(&table->entries[i]) == 0)
      continue;
    mpq_mul(term, &table->entries[i], &vector[i % table->columns]);
    mpq_add(&column[i / table->columns], &column[i / table->columns], term);
  }
  mpq_clear(term);
}

double *et_mpq_matrix_doubles(const et_mpq_matrix *table) {
  double *values = calloc(et_mpq_matrix_count(table) + 1, sizeof *values);
  for (size_t i = 0; values && i < et_mpq_matrix_count(table); i++)
    values[i] = et_nearest_double(&table->entries[i]);
  return values;
}

void et_print_rational(et_text *text, mpq_srcptr number) {
  char *digits =
      malloc(mpz_sizeinbase(mpq_numref(number), 10) + mpz_sizeinbase(mpq_denref(number), 10) + 3);
  text->failed |= !digits;
  if (digits)
    et_text_print(text, "\"%s\"", mpq_get_str(digits, 10, number));
  free(digits);
}

void et_mpq_matrix_print(et_text *text, const et_mpq_matrix *table) {
  et_text_print(text, "[");
  for (size_t i = 0; i < table->rows; i++) {
    et_text_print(text, "%s[", i ? ", " : "");
    for (size_t j = 0; j < table->columns; j++) {
      et_text_print(text, "%s", j ? ", " : "");
      et_print_rational(text, ET_ENTRY(table, i, j));
    }
    et_text_print(text, "]");
  }
  et_text_print(text, "]");
}

/* A quotient of 60 or 61 bits whose last bit records a remainder rounds like the true value. */
double et_nearest_double(mpq_srcptr number) {
  const long scale = 60 - ((long)mpz_sizeinbase(mpq_numref(number), 2) -
                           (long)mpz_sizeinbase(mpq_denref(number), 2));
  mpz_t top;
  mpz_t bottom;
  mpz_inits(top, bottom, NULL);
  mpz_mul_2exp(top, mpq_numref(number), (mp_bitcnt_t)ET_MAX(scale, 0));
  mpz_mul_2exp(bottom, mpq_denref(number), (mp_bitcnt_t)ET_MAX(-scale, 0));
  mpz_tdiv_qr(top, bottom, top, bottom);
  const double mantissa = (double)(mpz_getlimbn(top, 0) | (mpz_sgn(bottom) != 0));
  mpz_clears(top, bottom, NULL);
  return mpq_sgn(number) * scalbln(mantissa, -scale);
}

double et_rational_log2(mpq_srcptr number) {
  long top = 0;
  long bottom = 0;
  const double ratio =
      mpz_get_d_2exp(&top, mpq_numref(number)) / mpz_get_d_2exp(&bottom, mpq_denref(number));
  return log2(fabs(ratio)) + (double)(top - bottom);
}

void et_round_quotient(mpz_ptr result, mpq_srcptr number, mpq_srcptr step) {
  mpz_t divisor;
  mpz_init(divisor);
  mpz_mul(divisor, mpq_denref(number), mpq_numref(step));
  mpz_mul(result, mpq_numref(number), mpq_denref(step));
  mpz_mul_2exp(result, result, 1);
  (mpq_sgn(number) < 0 ? mpz_sub : mpz_add)(result, result, divisor);
  mpz_tdiv_q(result, result, divisor);
  mpz_tdiv_q_2exp(result, result, 1);
  mpz_clear(divisor);
}
