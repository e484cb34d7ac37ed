/* A simulated cloud that cheats. It uses nothing but what a real cloud holds. */
#ifndef ET_ATTACK_ATTACK_H
#define ET_ATTACK_ATTACK_H

#include "model/settings.h"

/* Every controller of the law then cheats from that step on. */
et_status et_add_attack(et_law *law, et_attack kind, uint64_t first_step, et_error *error);

/* Whether a controller of the law cheats at that step. */
bool et_cheats_at(const et_law *law, uint64_t step);

#endif
