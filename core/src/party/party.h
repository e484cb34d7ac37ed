/* The inside of a deployed party. */
#ifndef ET_PARTY_PARTY_H
#define ET_PARTY_PARTY_H

#include "config/config.h"
#include "enctrack/runtime.h"

struct et_party {
  et_duty duty;
  const et_law *law;
  const et_config *config; /* its block's; NULL in the cloud */
  et_key *key;
  et_sizes sizes;
  et_traits traits;
  et_encryptor *encryptor;
  et_controller *controller;
  et_actuator *actuator;
};

/* From one party's folder. */
et_status et_load_config(et_config **config, const char *folder, et_error *error);

/* Destroy it whatever the result. */
et_status et_load_deployed_key(et_key **key, const et_config *config, const char *folder,
                               et_error *error);

et_sizes et_config_sizes(const et_config *config);
et_traits et_config_traits(const et_config *config);

#endif
