#include "cipher/codec.h"

#include <sodium.h>
#include <stdlib.h>

#include "cipher/key/key.h"
#include "cipher/tag.h"
#include "enctrack/key_file.h"

const char *et_duty_name(et_duty duty) {
  static const char *const names[] = {"sensor", "reference", "cloud", "actuator"};
  return (size_t)duty < ET_COUNT(names) ? names[duty] : NULL;
}

size_t et_duty_channels(const et_law *law, et_duty duty) {
  if (duty == ET_SENSOR)
    return law->outputs;
  return duty == ET_REFERENCE ? law->signals - law->outputs : law->inputs;
}

et_role et_duty_role(et_duty duty) {
  if (duty == ET_CLOUD)
    return ET_CONTROLLER_KEY;
  return duty == ET_ACTUATOR ? ET_ACTUATOR_KEY : ET_ENCRYPTOR_KEY;
}

et_status et_codec_create(et_codec **codec, const et_law *law, const et_key *key, et_duty duty,
                          et_error *error) {
  const et_cipher_needs *needs = &law->plan->needs;
  *codec = NULL;
  ET_TRY(et_key_require_role(key, et_duty_role(duty), error));
  ET_TRY(et_key_check(key, law, error));
  et_codec *self = calloc(1, needs->cipher->codec->size);
  if (!self)
    return ET_OUT_OF_MEMORY(error);
  *self = (et_codec){.calls = needs->cipher->codec, .law = et_law_retain(law), .duty = duty};
  mpz_inits(self->modulus, self->prime, NULL);
  mpz_setbit(self->modulus, (mp_bitcnt_t)needs->modulus_bits);
  if (needs->shape.tag_bits > 0)
    et_tag_prime(self->prime, needs->shape.tag_bits);
  const et_status status = self->calls->open(self, key, error);
  if (status != ET_OK) {
    et_codec_destroy(self);
    return status;
  }
  *codec = self;
  return ET_OK;
}

void et_codec_destroy(et_codec *codec) {
  if (!codec)
    return;
  codec->calls->close(codec);
  mpz_clears(codec->modulus, codec->prime, NULL);
  et_law_release(codec->law);
  sodium_memzero(codec, codec->calls->size);
  free(codec);
}
