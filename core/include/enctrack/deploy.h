/* A folder for each party of a loop, for runtime.h and for `enctrack serve`. */
#ifndef ENCTRACK_DEPLOY_H
#define ENCTRACK_DEPLOY_H

#include "enctrack/design.h"

/* Makes fresh keys, and writes FOLDER/sensor, /reference, /cloud and /actuator, each with its
 * party's key and party.json. A loop with no reference has no such folder. Unless `force` is set,
 * it writes nothing if one of the files exists. */
ET_API et_status et_deploy(const et_design *design, const char *folder, bool force,
                           et_error *error);

/* New keys and gains in the folders of an earlier deployment, with the same identities on the
 * network, so that a running loop can move over. It refuses another Ts or other signals. */
ET_API et_status et_deploy_update(const et_design *design, const char *folder, et_error *error);

/* What to tell whoever deploys this design, as static text; or NULL. */
ET_API const char *et_deploy_warning(const et_design *design);

#endif
