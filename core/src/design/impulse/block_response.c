/* The impulse response of a slow system, in blocks k in [2^j, 2^(j+1)).
 *
 * By Cauchy-Schwarz a block's absolute sum is at most sqrt(2^j times its sum of squares). For a row
 * c and a column b, that sum is (P b)' G (P b), with P = A^(2^j) and G the Gramian of c over 2^j
 * steps. Doubling, G <- G + P' G P and P <- P^2, makes the cost logarithmic in the time constant.
 * Every matrix is in fixed point and carries a bound on its own error. */
#include "design/impulse/response.h"

#include "exact/powers.h"
#include "exact/watch.h"

enum { MOST_BLOCKS = 62, SPARE_BITS = 160, TAIL_BITS = 96, MOST_PRECISION = 1 << 17 };

/* `slack` bounds the error in the larger of the 1-norm and the infinity norm, in units of the last
 * place. */
typedef struct ball {
  fmpz_mat_t middle;
  fmpz_t slack, norm;
} ball;

static void ball_init(ball *b, slong rows, slong columns) {
  fmpz_mat_init(b->middle, rows, columns);
  fmpz_init(b->slack);
  fmpz_init(b->norm);
}

static void ball_clear(ball *b) {
  fmpz_mat_clear(b->middle);
  fmpz_clear(b->slack);
  fmpz_clear(b->norm);
}

/* Adds the rounding of each entry to the slack, and makes `norm` a bound for the whole ball. */
static void settle(ball *b) {
  fmpz_mat_t turned;
  fmpz_t other;
  fmpz_mat_init(turned, b->middle->c, b->middle->r);
  fmpz_init(other);
  fmpz_mat_transpose(turned, b->middle);
  et_fixed_norm(b->norm, b->middle);
  et_fixed_norm(other, turned);
  if (fmpz_cmp(other, b->norm) > 0)
    fmpz_swap(other, b->norm);
  fmpz_add_si(b->slack, b->slack, FLINT_MAX(b->middle->r, b->middle->c));
  fmpz_add(b->norm, b->norm, b->slack);
  fmpz_mat_clear(turned);
  fmpz_clear(other);
}

static void ball_init_set(ball *b, const et_qmat *a, slong precision) {
  ball_init(b, a->r, a->c);
  fmpz_one(b->norm);
  fmpz_mul_2exp(b->norm, b->norm, (ulong)precision);
  et_to_fixed_point(b->middle, a, b->norm);
  settle(b);
}

/* In units of the last place squared. */
static void product_slack(fmpz *slack, const ball *a, const ball *b) {
  fmpz_mul(slack, a->norm, b->slack);
  fmpz_addmul(slack, a->slack, b->norm);
}

static void ball_init_product(ball *product, const ball *a, bool turn_a, const ball *b,
                              slong precision) {
  fmpz_mat_t turned;
  fmpz_mat_init(turned, turn_a ? a->middle->c : 0, turn_a ? a->middle->r : 0);
  if (turn_a)
    fmpz_mat_transpose(turned, a->middle);
  ball_init(product, turn_a ? a->middle->c : a->middle->r, b->middle->c);
  fmpz_mat_mul(product->middle, turn_a ? turned : a->middle, b->middle);
  fmpz_mat_scalar_tdiv_q_2exp(product->middle, product->middle, (ulong)precision);
  product_slack(product->slack, a, b);
  fmpz_cdiv_q_2exp(product->slack, product->slack, (ulong)precision);
  settle(product);
  fmpz_mat_clear(turned);
}

static void multiply_in_place(ball *a, const ball *b, slong precision) {
  ball product;
  ball_init_product(&product, a, false, b, precision);
  ball_clear(a);
  *a = product;
}

bool et_outlasts_walk(const et_qmat *state, const et_qmat *output, const fmpz *power_sum,
                      slong bits) {
  const slong precision = bits + (slong)fmpz_bits(power_sum) + SPARE_BITS;
  et_pool pool = {0};
  ball power;
  ball rows;
  ball_init_set(&power, state, precision);
  ball_init_set(
      &rows, fmpq_mat_is_zero(output) ? output : et_divide(&pool, output, et_norm(&pool, output)),
      precision);
  bool outlasts = true;
  for (slong left = ET_MOST_WALKED; left > 0 && outlasts && !et_must_stop(); left /= 2) {
    if (left % 2)
      multiply_in_place(&rows, &power, precision);
    outlasts = (slong)FLINT_MIN(fmpz_bits(rows.norm), fmpz_bits(power.norm)) > precision - bits;
    multiply_in_place(&power, &power, precision);
  }
  ball_clear(&power);
  ball_clear(&rows);
  et_pool_clear(&pool);
  return outlasts;
}

/* Row `row` of `sums` gets each column's bound for the block that starts at X and has 2^j steps. */
static void bound_block(fmpz_mat_t sums, slong row, const ball *gramian, const ball *X, slong j,
                        slong precision) {
  ball weighted;
  fmpz_t slack;
  fmpz_init(slack);
  ball_init_product(&weighted, gramian, false, X, precision);
  product_slack(slack, X, &weighted);
  for (slong c = 0; c < X->middle->c; c++) {
    fmpz *sum = fmpz_mat_entry(sums, row, c);
    fmpz_set(sum, slack);
    for (slong k = 0; k < X->middle->r; k++)
      fmpz_addmul(sum, fmpz_mat_entry(X->middle, k, c), fmpz_mat_entry(weighted.middle, k, c));
    fmpz_abs(sum, sum);
    fmpz_mul_2exp(sum, sum, (ulong)j);
    fmpz_sqrt(sum, sum);
    fmpz_add_ui(sum, sum, 1);
  }
  fmpz_clear(slack);
  ball_clear(&weighted);
}

static void double_gramian(ball *gramian, const ball *power, slong precision) {
  ball added;
  ball_init_product(&added, power, true, gramian, precision);
  multiply_in_place(&added, power, precision);
  fmpz_mat_add(gramian->middle, gramian->middle, added.middle);
  fmpz_add(gramian->slack, gramian->slack, added.slack);
  settle(gramian);
  ball_clear(&added);
}

/* Rows and columns have a norm of at most 1. `sums` is for step 0, then each block, then the tail.
 */
typedef struct task {
  const et_qmat *state, *rows, *columns;
  const fmpz *power_sum;
  slong count;
  fmpz_mat_struct sums[MOST_BLOCKS + 2];
} task;

static fmpz_mat_struct *next_sums(task *t) {
  fmpz_mat_init(&t->sums[t->count], t->rows->r, t->columns->c);
  return &t->sums[t->count++];
}

static void forget_sums(task *t) {
  while (t->count > 0)
    fmpz_mat_clear(&t->sums[--t->count]);
}

static void bound_tail(task *t, const ball *power) {
  fmpz_mat_struct *tail = next_sums(t);
  for (slong i = 0; i < tail->r * tail->c; i++)
    fmpz_mul(fmpz_mat_entry(tail, i / tail->c, i % tail->c), power->norm, t->power_sum);
}

/* False if the rounding came near the sums. */
static bool sum_blocks(task *t, slong precision) {
  et_pool pool = {0};
  ball power;
  ball columns;
  ball *gramians = flint_malloc((size_t)t->rows->r * sizeof *gramians);
  ball_init_set(&power, t->state, precision);
  ball_init_set(&columns, t->columns, precision);
  fmpz_mat_struct *sums = next_sums(t);
  for (slong i = 0; i < t->rows->r; i++) {
    const et_qmat *row = et_rows(&pool, t->rows, i, 1);
    ball_init_set(&gramians[i], et_mul(&pool, et_transpose(&pool, row), row), precision);
    bound_block(sums, i, &gramians[i], &columns, 0, precision);
  }
  bool sharp = true;
  bool faded = false;
  for (slong j = 0; j < MOST_BLOCKS && sharp && !faded && !et_must_stop(); j++) {
    ball start;
    ball_init_product(&start, &power, false, &columns, precision);
    sums = next_sums(t);
    for (slong i = 0; i < t->rows->r; i++) {
      bound_block(sums, i, &gramians[i], &start, j, precision);
      double_gramian(&gramians[i], &power, precision);
      sharp &= (slong)fmpz_bits(gramians[i].slack) + SPARE_BITS < precision;
    }
    ball_clear(&start);
    multiply_in_place(&power, &power, precision);
    faded = (slong)(fmpz_bits(power.norm) + fmpz_bits(t->power_sum)) + TAIL_BITS < precision;
  }
  bound_tail(t, &power);
  for (slong i = 0; i < t->rows->r; i++)
    ball_clear(&gramians[i]);
  flint_free(gramians);
  ball_clear(&power);
  ball_clear(&columns);
  et_pool_clear(&pool);
  return sharp && faded;
}

/* The groups are mostly multiples of the same few columns. Entry (column, group) of `weights` is
 * the sum of the sizes of that group's multiples. */
static const et_qmat *distinct_columns(et_pool *pool, const et_qmat **weights,
                                       const et_qmat *const *groups, slong group_count) {
  const et_qmat *columns = et_zeros(pool, groups[0]->r, 0);
  et_qmat *sizes = et_zeros(pool, 0, group_count);
  for (slong g = 0; g < group_count; g++) {
    for (slong j = 0; j < groups[g]->c; j++) {
      const et_qmat *column = et_columns(pool, groups[g], j, 1);
      if (fmpq_mat_is_zero(column))
        continue;
      const fmpq *size = et_norm(pool, column);
      column = et_divide(pool, column, size);
      slong known = 0;
      while (known < columns->c && !fmpq_mat_equal(column, et_columns(pool, columns, known, 1)))
        known++;
      if (known == columns->c) {
        columns = et_beside(pool, columns, column);
        sizes = et_above(pool, sizes, et_zeros(pool, 1, group_count));
      }
      fmpq_add(ET_AT(sizes, known, g), ET_AT(sizes, known, g), size);
    }
  }
  *weights = sizes;
  return columns;
}

static void report(const task *t, et_pool *pool, const et_qmat *row_sizes, const et_qmat *weights,
                   slong precision, et_response_visitor *visit, void *context) {
  fmpz *unit = et_integer(pool);
  fmpz *other = et_integer(pool);
  fmpz_mat_t left;
  fmpz_mat_t right;
  fmpz_mat_t sums;
  fmpz_mat_init(left, row_sizes->r, row_sizes->c);
  fmpz_mat_init(right, weights->r, weights->c);
  fmpz_mat_init(sums, row_sizes->r, weights->c);
  fmpq_mat_get_fmpz_mat_matwise(left, unit, row_sizes);
  fmpq_mat_get_fmpz_mat_matwise(right, other, weights);
  fmpz_mul(unit, unit, other);
  fmpz_mul_2exp(unit, unit, (ulong)precision);
  for (slong i = 0; i < t->count; i++) {
    et_multiply_sparse(sums, &t->sums[i], right);
    fmpz_mat_mul(sums, left, sums);
    visit(context, i + 1 == t->count ? -1 : (WORD(1) << i) - 1, sums, unit);
  }
  fmpz_mat_clear(left);
  fmpz_mat_clear(right);
  fmpz_mat_clear(sums);
}

bool et_bound_in_blocks(const et_qmat *state, const et_qmat *output, const et_qmat *const *groups,
                        slong group_count, const fmpz *power_sum, et_response_visitor *visit,
                        void *context) {
  et_pool pool = {0};
  const et_qmat *weights = NULL;
  et_qmat *rows = et_copy(&pool, output);
  et_qmat *row_sizes = et_zeros(&pool, output->r, output->r);
  for (slong i = 0; i < output->r; i++) {
    const et_qmat *row = et_rows(&pool, output, i, 1);
    fmpq_set(ET_AT(row_sizes, i, i), et_norm(&pool, row));
    if (!fmpq_mat_is_zero(row))
      et_place(rows, i, 0, et_divide(&pool, row, ET_AT(row_sizes, i, i)));
  }
  task t = {.state = state,
            .rows = rows,
            .columns = distinct_columns(&pool, &weights, groups, group_count),
            .power_sum = power_sum};
  bool bounded = false;
  for (slong precision = 2 * (slong)fmpz_bits(power_sum) + 2 * SPARE_BITS;
       !bounded && precision <= MOST_PRECISION && !et_must_stop(); precision *= 2) {
    bounded = sum_blocks(&t, precision);
    if (bounded)
      report(&t, &pool, row_sizes, weights, precision, visit, context);
    forget_sums(&t);
  }
  et_pool_clear(&pool);
  return bounded;
}
