/* A law as members of a JSON object, for the exported controller and for a party's file.
 *
 * Version 2 adds max_outage, verify, u0, a loop with no reference and the cipher rlwe. A law with
 * none of them is exported as version 1. */
#ifndef ET_CONFIG_LAW_FILE_H
#define ET_CONFIG_LAW_FILE_H

#include "cipher/plan.h"
#include "support/members.h"

typedef enum et_law_view {
  ET_WHOLE_LAW,  /* with the coefficients; its id is recomputed on reading, so an edit shows */
  ET_LAW_SIZES,  /* what a party at the plant needs in order to use the cipher */
  ET_HIDDEN_LAW, /* what the cloud gets of a cipher that hides the taps */
} et_law_view;

#define ET_LAW_FORMAT "enctrack-controller"
#define ET_PARTY_FORMAT "enctrack-party"
#define ET_PARTY_FILE "party.json"
enum { ET_PARTY_VERSION = 2 };

et_law_view et_cloud_view(const et_law *law);
void et_print_law(et_text *text, const et_law *law, et_law_view view);

/* The caller releases the law whatever the result. Under rlwe, the cloud reads only its own view.
 */
et_status et_read_law(et_law **law, et_members *in, bool for_cloud, bool with_taps,
                      et_error *error);

#endif
