/* Whether a cloud's key holds a law's taps. Its own file cannot say, but a key of the plant's side
 * from the same keygen can, if one lies beside it. */
#include <limits.h>
#include <sodium.h>
#include <string.h>

#include "cipher/key/file.h"

/* That key is read for the check alone, and wiped. */
static bool witness_disagrees(const et_key *key, const et_law *law, const char *place,
                              et_role role) {
  char path[PATH_MAX + 64];
  et_key *witness = NULL;
  et_format(path, sizeof path, "%s/%s%s.key", key->folder, place, et_role_name(role));
  const bool disagrees = et_key_load(&witness, path, role, NULL) == ET_OK &&
                         memcmp(witness->id, key->id, sizeof key->id) == 0 &&
                         witness->cipher == key->cipher && !key->cipher->is_bound(witness, law);
  et_key_destroy(witness);
  return disagrees;
}

bool et_key_has_other_gains(const et_key *key, const et_law *law) {
  if (key->role != ET_CONTROLLER_KEY || !et_law_has_taps(law))
    return false;
  if (!sodium_is_zero(key->made_for, sizeof key->made_for))
    return memcmp(key->made_for, law->digest, sizeof law->digest) != 0;
  return key->folder && (witness_disagrees(key, law, "", ET_ACTUATOR_KEY) ||
                         witness_disagrees(key, law, "", ET_ENCRYPTOR_KEY) ||
                         witness_disagrees(key, law, "../actuator/", ET_ACTUATOR_KEY) ||
                         witness_disagrees(key, law, "../sensor/", ET_ENCRYPTOR_KEY));
}
