/* How a block's settings travel from Scilab. */
#ifndef ET_SFUN_XCOS_XCOS_H
#define ET_SFUN_XCOS_XCOS_H

#include "adapter.h"
#include "enctrack/host.h"

enum { XCOS_TEXTS = 4, XCOS_NUMBERS = 12, XCOS_FEWEST_NUMBERS = 6 /* in a diagram of version 1 */ };

et_status xcos_settings(sfun_settings *settings, const char *const texts[XCOS_TEXTS],
                        const double numbers[XCOS_NUMBERS], et_error *error);

#endif
