/* The paper's equation (5), written out plainly: real units, no integers, no modulus. It shares
 * only GMP with the library, and takes the gains as given. */
#include "support.h"

enum { MOST = 4, STEPS = 25, PLANTS = 40 };

typedef struct vector {
  mpq_t at[MOST];
} vector;
enum { X, V, X_HAT, V_HAT, Y, U, NEXT, WORK, MORE, VECTORS };

static void set_zero(vector *x) {
  for (int i = 0; i < MOST; i++)
    mpq_set_ui(x->at[i], 0, 1);
}

static void copy(vector *to, const vector *from) {
  for (int i = 0; i < MOST; i++)
    mpq_set(to->at[i], from->at[i]);
}

/* sum += sign a x */
static void add_product(vector *sum, int sign, const et_qmat *a, const vector *x) {
  mpq_t term;
  mpq_init(term);
  for (slong i = 0; i < a->r; i++) {
    for (slong j = 0; j < a->c; j++) {
      fmpq_get_mpq(term, ET_AT(a, i, j));
      mpq_mul(term, term, x->at[j]);
      (sign > 0 ? mpq_add : mpq_sub)(sum->at[i], sum->at[i], term);
    }
  }
  mpq_clear(term);
}

static void product(vector *result, const et_qmat *a, const vector *x) {
  set_zero(result);
  add_product(result, 1, a, x);
}

/* x = l Q(x / l) */
static void quantise(vector *x, const mpq_t l) {
  mpq_t half;
  mpq_init(half);
  for (int i = 0; i < MOST; i++) {
    mpq_div(x->at[i], x->at[i], l);
    mpq_set_si(half, mpq_sgn(x->at[i]), mpq_sgn(x->at[i]) ? 2 : 1);
    mpq_add(x->at[i], x->at[i], half);
    mpz_tdiv_q(mpq_numref(x->at[i]), mpq_numref(x->at[i]), mpq_denref(x->at[i]));
    mpz_set_ui(mpq_denref(x->at[i]), 1);
    mpq_mul(x->at[i], x->at[i], l);
  }
  mpq_clear(half);
}

static void advance(vector *s, const et_problem *p, const et_gains *g, const mpq_t l) {
  product(&s[Y], p->C, &s[X]);
  product(&s[U], g->feedback, &s[X_HAT]); /* (5c) */
  add_product(&s[U], 1, g->input_map, &s[V_HAT]);
  product(&s[WORK], g->state_map, &s[V_HAT]);
  add_product(&s[U], -1, g->feedback, &s[WORK]);

  copy(&s[WORK], &s[Y]); /* (5a) */
  quantise(&s[WORK], l);
  add_product(&s[WORK], -1, p->C, &s[X_HAT]);
  product(&s[NEXT], p->A, &s[X_HAT]);
  add_product(&s[NEXT], 1, p->B, &s[U]);
  add_product(&s[NEXT], 1, g->observer, &s[WORK]);
  copy(&s[X_HAT], &s[NEXT]);

  product(&s[NEXT], p->S, &s[V]); /* (5b) */
  add_product(&s[NEXT], -1, p->S, &s[V_HAT]);
  quantise(&s[NEXT], l);
  add_product(&s[NEXT], 1, p->S, &s[V_HAT]);
  copy(&s[V_HAT], &s[NEXT]);

  product(&s[NEXT], p->A, &s[X]); /* (1) and (2) */
  add_product(&s[NEXT], 1, p->B, &s[U]);
  copy(&s[X], &s[NEXT]);
  product(&s[NEXT], p->S, &s[V]);
  copy(&s[V], &s[NEXT]);
}

static void assert_signal(const et_matrix *signal, const vector *wanted) {
  mpq_t found;
  mpq_init(found);
  for (slong i = 0; i < signal->exact->r; i++) {
    fmpq_get_mpq(found, ET_AT(signal->exact, i, 0));
    assert_true(mpq_equal(found, wanted->at[i]));
  }
  mpq_clear(found);
}

static void compare(et_design *design) {
  const et_problem *p = &design->problem;
  et_loop *loop = loop_of(design); /* which keeps the design alive */
  vector s[VECTORS];
  mpq_t l;
  mpq_t gamma;
  mpq_inits(l, gamma, NULL);
  for (int i = 0; i < VECTORS * MOST; i++)
    mpq_init(s[i / MOST].at[i % MOST]);
  for (slong i = 0; i < p->states; i++)
    fmpq_get_mpq(s[X].at[i], ET_AT(p->x0, i, 0));
  for (slong i = 0; i < p->references; i++)
    fmpq_get_mpq(s[V].at[i], ET_AT(p->v0, i, 0));
  fmpq_get_mpq(l, design->integer.first_zoom);
  fmpq_get_mpq(gamma, design->integer.gamma);
  for (int k = 0; k < STEPS; k++, mpq_mul(l, l, gamma)) {
    advance(s, p, &design->gains, l);
    OK(et_loop_step(loop, &last_error));
    assert_signal(et_loop_signal(loop, ET_SIGNAL_OUTPUT), &s[Y]);
    assert_signal(et_loop_signal(loop, ET_SIGNAL_INPUT), &s[U]);
  }
  for (int i = 0; i < VECTORS * MOST; i++)
    mpq_clear(s[i / MOST].at[i % MOST]);
  mpq_clears(l, gamma, NULL);
  et_loop_destroy(loop);
}

static void random_plants_agree_with_equation_5(void **state) {
  uint64_t seed = 5;
  for (int compared = 0, tried = 0; compared < PLANTS; tried++) {
    assert_true(tried < 3 * PLANTS);
    et_pool pool = {0};
    const slong states = random_between(&seed, 1, MOST);
    const slong inputs = random_between(&seed, 1, FLINT_MIN(states, 3));
    et_model *model = random_model(&seed, states, inputs, random_between(&seed, 1, inputs));
    OK(et_model_store(model, ET_SETTING_X0, random_matrix(&pool, &seed, states, 1, 20, 7), false,
                      &last_error));
    OK(et_model_store(model, ET_SETTING_V0,
                      random_matrix(&pool, &seed, model->values[ET_SETTING_S].matrix->r, 1, 20, 6),
                      false, &last_error));
    OK(et_model_set_text(model, "l0", "2/3", &last_error));
    OK(et_model_set_text(model, "restore", tried % 2 ? "history" : "residual", &last_error));
    et_design *design = NULL;
    if (et_design_create(&design, model, NULL) == ET_OK) {
      compare(design);
      compared++;
    }
    et_model_destroy(model);
    et_pool_clear(&pool);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_plants_agree_with_equation_5),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
