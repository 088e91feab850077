/* daqio's libfcio: a clock, a timer, sleeping, and GPS time. */
#ifndef DAQIO_TIME_UTILS_H
#define DAQIO_TIME_UTILS_H

#include <time.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* The seconds of a clock that never goes back, minus `offset`. The clock is below 1 at a thread's first call. */
double elapsed_time(double offset);
/* A periodic timer, whose `*start` first comes from elapsed_time(0). Returns 0 until `interval` has passed. After that
 * it returns the seconds by which it is late, which are above 0, and moves `*start` on by whole intervals. */
double timer_expired(double* start, double interval);
/* Sleeps and returns 0, or -1 if a signal ends the sleep. It returns at once for 0 seconds or less. */
int nsleep(double seconds);

/* Convert between Unix time and GPS seconds since 6 January 1980, with the 18 leap seconds up to 2017. */
long utc_unix_to_gps(long utc);
long gps_unix_to_utc(long gps);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
