/* The yardstick of the benchmark: a law on textbook 3072-bit Paillier, on one thread. */
#ifndef ET_CLI_BASELINE_H
#define ET_CLI_BASELINE_H

#include "law/law.h"

typedef struct cli_baseline cli_baseline;

et_status cli_baseline_create(cli_baseline **baseline, const et_law *law, et_error *error);
/* Encrypts [a; b], runs the law, and decrypts into `values`, centred modulo N. */
void cli_baseline_step(cli_baseline *baseline, mpz_ptr values, mpz_srcptr signals);
void cli_baseline_destroy(cli_baseline *baseline);

#endif
