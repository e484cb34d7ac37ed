/* Plain GMP calls: r^N mod N^2 to encrypt, a power for each centred coefficient, CRT to decrypt.
 * The key is thrown away and guards nothing, so none of this is constant-time. */
#include "baseline.h"

#include <stdlib.h>

#include "cipher/scalar/evaluator.h"
#include "support/secret.h"

struct cli_baseline {
  const et_law *law;
  et_evaluator *evaluator;
  mpz_t n, n_squared, primes[2], squares[2], factors[2], p_inverse, work, residues[2];
};

typedef struct textbook {
  et_engine engine;
  cli_baseline *owner;
} textbook;

static bool combine(et_engine *engine, et_ciphertext *sum, mpz_srcptr coefficients,
                    const et_ciphertext *const *terms, size_t count) {
  cli_baseline *self = ((textbook *)engine)->owner;
  mpz_ptr product = et_plain_value(sum);
  mpz_set_ui(product, 1);
  for (size_t i = 0; i < count; i++) {
    if (mpz_sgn(&coefficients[i]) == 0)
      continue;
    mpz_powm(self->work, et_plain_value((et_ciphertext *)terms[i]), &coefficients[i],
             self->n_squared);
    mpz_mul(product, product, self->work);
    mpz_mod(product, product, self->n_squared);
  }
  return true;
}

static void release(et_ciphertext *ciphertext) { et_no_cipher.release(ciphertext); }
static void close_engine(et_engine *engine) { (void)engine; }

static const et_cipher textbook_paillier = {.name = "textbook",
                                            .engine_size = sizeof(textbook),
                                            .close = close_engine,
                                            .combine = combine,
                                            .release = release};

static void make_key(cli_baseline *self) {
  for (size_t i = 0; i < 2; i++) {
    et_random_prime_var(self->primes[i], ET_SECURE_KEY_BITS / 2, 1, 1);
    mpz_mul(self->squares[i], self->primes[i], self->primes[i]);
  }
  mpz_mul(self->n, self->primes[0], self->primes[1]);
  mpz_mul(self->n_squared, self->n, self->n);
  mpz_invert(self->p_inverse, self->primes[0], self->primes[1]);
  for (size_t i = 0; i < 2; i++) {
    mpz_neg(self->factors[i], self->primes[1 - i]);
    mpz_invert(self->factors[i], self->factors[i], self->primes[i]);
  }
}

et_status cli_baseline_create(cli_baseline **baseline, const et_law *law, et_error *error) {
  et_engine *plain = NULL;
  ET_TRY(et_plain_engine_create(&plain, NULL, error));
  const size_t ciphertext_size = plain->ciphertext_size;
  et_engine_destroy(plain);
  cli_baseline *self = calloc(1, sizeof *self);
  textbook *engine = calloc(1, sizeof *engine);
  if (!self || !engine) {
    free(self);
    free(engine);
    return ET_OUT_OF_MEMORY(error);
  }
  *baseline = self;
  self->law = law;
  mpz_inits(self->n, self->n_squared, self->p_inverse, self->work, NULL);
  for (size_t i = 0; i < 2; i++)
    mpz_inits(self->primes[i], self->squares[i], self->factors[i], self->residues[i], NULL);
  make_key(self);
  *engine = (textbook){{.cipher = &textbook_paillier, .ciphertext_size = ciphertext_size}, self};
  mpz_init_set(engine->engine.modulus, self->n);
  return et_evaluator_create(&self->evaluator, law, &engine->engine, law->sends_residual, error);
}

void cli_baseline_destroy(cli_baseline *baseline) {
  if (!baseline)
    return;
  et_evaluator_destroy(baseline->evaluator);
  mpz_clears(baseline->n, baseline->n_squared, baseline->p_inverse, baseline->work, NULL);
  for (size_t i = 0; i < 2; i++)
    mpz_clears(baseline->primes[i], baseline->squares[i], baseline->factors[i],
               baseline->residues[i], NULL);
  free(baseline);
}

static void encrypt(cli_baseline *self, mpz_ptr ciphertext, mpz_srcptr plaintext) {
  et_random_bits(self->work, ET_SECURE_KEY_BITS - 1);
  mpz_powm(self->work, self->work, self->n, self->n_squared);
  mpz_mul(ciphertext, plaintext, self->n);
  mpz_add_ui(ciphertext, ciphertext, 1);
  mpz_mul(ciphertext, ciphertext, self->work);
  mpz_mod(ciphertext, ciphertext, self->n_squared);
}

static void decrypt(cli_baseline *self, mpz_ptr plaintext, mpz_srcptr ciphertext) {
  for (size_t i = 0; i < 2; i++) {
    mpz_ptr residue = self->residues[i];
    mpz_sub_ui(self->work, self->primes[i], 1);
    mpz_powm(residue, ciphertext, self->work, self->squares[i]);
    mpz_fdiv_q(residue, residue, self->primes[i]);
    mpz_mul(residue, residue, self->factors[i]);
    mpz_mod(residue, residue, self->primes[i]);
  }
  mpz_sub(plaintext, self->residues[1], self->residues[0]);
  mpz_mul(plaintext, plaintext, self->p_inverse);
  mpz_mod(plaintext, plaintext, self->primes[1]);
  mpz_mul(plaintext, plaintext, self->primes[0]);
  mpz_add(plaintext, plaintext, self->residues[0]);
  et_centre(plaintext, plaintext, self->n);
}

void cli_baseline_step(cli_baseline *baseline, mpz_ptr values, mpz_srcptr signals) {
  for (size_t i = 0; i < (size_t)baseline->law->signals; i++)
    encrypt(baseline, et_plain_value(et_evaluator_signal(baseline->evaluator, i)), &signals[i]);
  et_evaluator_output(baseline->evaluator);
  for (size_t i = 0; i < (size_t)baseline->law->inputs; i++)
    decrypt(baseline, &values[i],
            et_plain_value(et_evaluator_result(baseline->evaluator, i, true)));
  et_evaluator_update(baseline->evaluator);
}
