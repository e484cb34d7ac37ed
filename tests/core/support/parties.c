#include "parties.h"

parties *parties_create(et_cipher_needs needs) {
  parties *p = test_calloc(1, sizeof *p);
  OK(et_plan_cipher(&p->plan, &needs, &last_error));
  OK(et_keys_for_law(p->keys, &(et_law){.plan = &p->plan}, NULL, &last_error));
  for (int role = 0; role < ET_ROLE_COUNT; role++)
    OK(et_engine_create(&p->engines[role], &p->plan, p->keys[role], 2, &last_error));
  p->fresh = et_arena_take(&p->arena, p->plan.fresh_bytes);
  p->combined = et_arena_take(&p->arena, p->plan.combined_bytes);
  for (size_t i = 0; i <= MOST_TERMS; i++)
    p->slots[i] = et_arena_take(&p->arena, p->engines[ET_CONTROLLER_KEY]->ciphertext_size);
  p->plaintexts = et_integers_create(MOST_TERMS, 64);
  p->coefficients = et_integers_create(MOST_TERMS, 64);
  mpz_inits(p->result, p->hint, NULL);
  return p;
}

void parties_destroy(parties *p) {
  for (size_t i = 0; p->plan.needs.cipher->release && i <= MOST_TERMS; i++)
    p->plan.needs.cipher->release(p->slots[i]);
  for (int role = 0; role < ET_ROLE_COUNT; role++)
    et_engine_destroy(p->engines[role]);
  et_keys_destroy(p->keys);
  et_arena_clear(&p->arena);
  et_integers_destroy(p->plaintexts, MOST_TERMS);
  et_integers_destroy(p->coefficients, MOST_TERMS);
  mpz_clears(p->result, p->hint, NULL);
  test_free(p);
}

void parties_combine(parties *p, size_t count) {
  const et_cipher *cipher = p->plan.needs.cipher;
  et_engine *controller = p->engines[ET_CONTROLLER_KEY];
  cipher->prepare(p->engines[ET_ENCRYPTOR_KEY]);
  for (size_t i = 0; i < count; i++) {
    cipher->encrypt(p->engines[ET_ENCRYPTOR_KEY], p->fresh, &p->plaintexts[i]);
    assert_true(cipher->load(controller, p->slots[i], p->fresh));
  }
  assert_true(cipher->combine(controller, p->slots[MOST_TERMS], p->coefficients,
                              (const et_ciphertext *const *)p->slots, count));
  cipher->store(controller, p->combined, p->slots[MOST_TERMS]);
}

void assert_sum_decrypts(parties *p, size_t count) {
  et_engine *actuator = p->engines[ET_ACTUATOR_KEY];
  parties_combine(p, count);
  assert_true(actuator->cipher->decrypt(actuator, p->result, p->combined, p->hint));
  mpz_t sum;
  mpz_init(sum);
  for (size_t i = 0; i < count; i++)
    mpz_addmul(sum, &p->plaintexts[i], &p->coefficients[i]);
  mpz_mod(sum, sum, actuator->modulus);
  assert_int_equal(mpz_cmp(sum, p->result), 0);
  mpz_clear(sum);
}
