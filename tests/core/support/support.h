/* What the C tests share. */
#ifndef ET_TESTS_SUPPORT_H
#define ET_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "design/design.h"
#include "enctrack/enctrack.h"
#include "exact/convert.h"
#include "exact/matrix.h"
#include "sim/rig.h"

extern et_error last_error;

/* The call takes &last_error. */
#define OK(call) check_status(call, ET_OK, "", __FILE__, __LINE__)
#define REFUSED(call, status, words) check_status(call, status, words, __FILE__, __LINE__)
void check_status(et_status found, et_status wanted, const char *words, const char *file, int line);

/* Shows the values when it fails, and fails on NaN. */
#define assert_near(found, wanted, band) check_near(found, wanted, band, __FILE__, __LINE__)
void check_near(double found, double wanted, double band, const char *file, int line);

/* `settings` is like "gamma=1/4|K=[0 1]|L=", where an empty value removes the key. `name` is a
 * file in models/, or NULL to start from nothing. */
et_model *model_of(const char *name, const char *settings);
et_status try_design(et_design **design, const char *name, const char *settings);
et_design *design_of(const char *name, const char *settings);
et_status design_status(const char *name, const char *settings);

/* The same with printf's arguments. */
et_design *design_with(const char *name, const char *format, ...) ET_PRINTF(2, 3);

/* A number of the design's report, or NaN if it does not apply. */
double report_number(const et_design *design, const char *field);

/* Both take over the design. */
et_loop *loop_of(et_design *design);
et_loop *run_of(et_design *design, uint64_t steps);

double signal_of(et_loop *loop, et_signal signal, slong row);

/* The largest error over the next steps. */
double peak_error(et_loop *loop, uint64_t steps);

/* Runs two designs, which it takes over, and requires the same u at each step, and no failure. */
void assert_same_inputs(et_design *a, et_design *b, uint64_t steps);

const et_qmat *matrix_of(et_pool *pool, const char *text);
bool has_warning(const et_design *design, const char *words);

/* Seeded, for repeatable tests. Uniform on [low, high]. */
slong random_between(uint64_t *seed, slong low, slong high);
double random_power_of_ten(uint64_t *seed, double low, double high);
et_qmat *random_matrix(et_pool *pool, uint64_t *seed, slong rows, slong columns, slong largest,
                       ulong denominator);

/* A plant and an exosystem with short fractions, and the cipher `none`. */
et_model *random_model(uint64_t *seed, slong states, slong inputs, slong outputs);

/* Encrypts the rig's samples and runs its controller. */
void rig_control(et_rig *rig);

#endif
