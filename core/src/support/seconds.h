/* The time, for deadlines and measurements. */
#ifndef ET_SUPPORT_SECONDS_H
#define ET_SUPPORT_SECONDS_H

/* Seconds on a clock that only goes forward. */
double et_seconds(void);

#endif
