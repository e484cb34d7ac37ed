/* Systems that are given as a fraction or as a PID's gains, and dead times. */
#ifndef ET_DESIGN_PROBLEM_TRANSFER_H
#define ET_DESIGN_PROBLEM_TRANSFER_H

#include "design/problem/problem.h"

/* A discrete fraction of a higher order never becomes matrices. */
enum { ET_SHORT_ORDER = 32 };

/* `den` is the key after `num`. It refuses a fraction that is improper or too long. */
et_status et_read_transfer(const et_reader *in, et_transfer *transfer, et_setting num,
                           bool continuous);

/* Exactly, in companion form. `what` names the key if there are too many states. */
et_status et_realise(const et_reader *in, et_state_space *system, et_transfer transfer,
                     const char *what);

/* Takes z^-d out of a discrete fraction for as large a d as leaves it strictly proper, and returns
 * d. */
slong et_split_off_delay(et_pool *pool, et_transfer *transfer);

/* In continuous time, on r - y, or with weights on [y; r]. */
et_status et_read_pid(const et_reader *in, et_state_space *pid);

/* In whole samples, and what is left over as a share of one. */
et_status et_read_delay(const et_reader *in, slong *samples, const fmpq **share, et_setting id,
                        bool continuous);

#endif
