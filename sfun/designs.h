/* The designs that blocks use. The last few are kept, since a host asks for each many times. */
#ifndef ET_SFUN_DESIGNS_H
#define ET_SFUN_DESIGNS_H

#include "enctrack/enctrack.h"

/* Reads JSON, or the file that the text names. */
et_status sfun_read_model(et_model **model, const char *text, et_error *error);

/* Works on the design for about that long. `stage` is NULL once sfun_design_take need not wait. */
et_status sfun_design_prepare(const char **stage, const char *text, double seconds,
                              et_error *error);

et_status sfun_design_take(const et_design **design, const char *text, et_error *error);
void sfun_design_return(const et_design *design);

/* Frees those not in use. A leak check needs this, since it cannot follow FLINT's pointers. */
ET_API void sfun_forget_designs(void);

#endif
