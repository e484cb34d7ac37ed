#include "codecs.h"

enum { TAG_FACTOR = 1000003 }; /* a tag is any number modulo p, so a multiple of the value serves */

et_design *design_for_cipher(const char *cipher, const char *settings) {
  return design_with(
      NULL,
      "range=10|controller.A=[0.5 0.1 0; 0 1 0.2; 0.3 0 -0.4]|controller.B=[1 0; 0.5 "
      "-2; 0 3]|controller.C=[1 0 -7; 0 0.01 2]|controller.D=[-3 0; 100 0.2]|"
      "key_bits=1024|insecure=true|cipher=%s|%s",
      cipher, settings);
}

codecs *codecs_create(const et_design *design) {
  codecs *c = test_calloc(1, sizeof *c);
  const et_law *law = c->law = et_law_retain(design->law);
  OK(et_keys_generate(c->keys, design, &last_error));
  for (et_duty duty = ET_SENSOR; duty < ET_DUTY_COUNT; duty++)
    OK(et_codec_create(&c->codecs[duty], law, c->keys[et_duty_role(duty)], duty, &last_error));
  for (size_t wire = 0; wire < ET_COUNT(c->payloads); wire++) {
    const size_t size = c->codecs[wire]->calls->payload_bytes(law, (et_duty)wire);
    c->payloads[wire] = (et_buffer){test_calloc(size, 1), size};
  }
  c->samples = et_integers_create(MOST_STEPS * law->signals, 64);
  c->tags = et_integers_create(law->signals, 64);
  c->results = et_integers_create(law->inputs, 64);
  c->checked = et_integers_create(law->inputs, 64);
  return c;
}

void codecs_destroy(codecs *c) {
  for (size_t wire = 0; wire < ET_COUNT(c->payloads); wire++)
    test_free(c->payloads[wire].data);
  for (et_duty duty = ET_SENSOR; duty < ET_DUTY_COUNT; duty++)
    et_codec_destroy(c->codecs[duty]);
  et_integers_destroy(c->samples, MOST_STEPS * c->law->signals);
  et_integers_destroy(c->tags, c->law->signals);
  et_integers_destroy(c->results, c->law->inputs);
  et_integers_destroy(c->checked, c->law->inputs);
  et_keys_destroy(c->keys);
  et_law_release(c->law);
  test_free(c);
}

mpz_ptr codecs_sample(const codecs *c, uint64_t step) {
  assert_in_range(step, 0, MOST_STEPS - 1);
  return c->samples + step * c->law->signals;
}

void codecs_draw_sample(const codecs *c, uint64_t step, uint64_t *seed) {
  for (size_t i = 0; i < c->law->signals; i++) {
    mpz_ptr value = codecs_sample(c, step) + i;
    mpz_set_si(value, random_between(seed, -(1 << 22), 1 << 22));
    mpz_mul_si(value, value, random_between(seed, 1, 1 << 22));
  }
}

void codecs_encrypt(codecs *c, uint64_t step) {
  for (size_t i = 0; c->law->verify && i < c->law->signals; i++) {
    mpz_mul_ui(&c->tags[i], codecs_sample(c, step) + i, TAG_FACTOR);
    mpz_mod(&c->tags[i], &c->tags[i], c->codecs[0]->prime);
  }
  for (size_t wire = 0; wire < 2; wire++)
    c->codecs[wire]->calls->encrypt(c->codecs[wire], c->payloads[wire].data, step,
                                    codecs_sample(c, step) + wire * c->law->outputs,
                                    c->tags + wire * c->law->outputs);
}

void codecs_step(codecs *c, uint64_t step) {
  const et_codec_calls *calls = c->codecs[0]->calls;
  const uint8_t *const samples[] = {c->payloads[0].data, c->payloads[1].data};
  size_t results = 0;
  codecs_encrypt(c, step);
  assert_true(calls->apply(c->codecs[ET_CLOUD], c->payloads[2].data, &results, step, samples));
  assert_int_equal(results, ET_MIN(step, c->law->outage) + 1);
  assert_true(calls->commit(c->codecs[ET_CLOUD]));
  assert_true(calls->receive(c->codecs[ET_ACTUATOR], c->payloads[2].data, step));
}

bool result_is_right(codecs *c, uint64_t step, size_t age) {
  const et_law *law = c->law;
  et_codec *actuator = c->codecs[ET_ACTUATOR];
  bool right = actuator->calls->decrypt(actuator, c->results, c->checked, age, c->results);
  mpz_t sum;
  mpz_init(sum);
  step -= age;
  for (size_t row = 0; row < law->inputs; row++) {
    mpz_set_ui(sum, 0);
    for (size_t column = 0; column < law->output.columns; column++) {
      const size_t lag = column / law->signals;
      if (lag <= step || law->held_start)
        mpz_addmul(sum, mpq_numref(ET_ENTRY(&law->output, row, column)),
                   codecs_sample(c, step - ET_MIN(lag, step)) + column % law->signals);
    }
    right &= mpz_congruent_p(sum, &c->results[row], actuator->modulus) != 0;
    mpz_mul_ui(sum, sum, TAG_FACTOR);
    right &= !law->verify || mpz_congruent_p(sum, &c->checked[row], actuator->prime);
  }
  mpz_clear(sum);
  return right;
}
