/* What the blocks of one loop share while a diagram runs. Hosts call this from one thread. */
#ifndef ET_SFUN_LOOPS_H
#define ET_SFUN_LOOPS_H

#include "adapter.h"
#include "enctrack/enctrack.h"

typedef struct sfun_loop sfun_loop;

et_status sfun_loop_join(sfun_loop **loop, const sfun_settings *settings, et_error *error);
const et_design *sfun_loop_design(const sfun_loop *loop);
et_status sfun_loop_key(sfun_loop *loop, et_key **key, et_role role, et_error *error);

bool *sfun_loop_pairing(sfun_loop *loop);

/* The last block to leave wipes the keys. */
void sfun_loop_leave(sfun_loop *loop);

#endif
