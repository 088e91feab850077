/* daqio's libfcio: the clock and the sleep that FlashCam's example programs use. */
#ifndef DAQIO_TIME_UTILS_H
#define DAQIO_TIME_UTILS_H

#include <time.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* The seconds of a clock that never goes back, less `offset`. */
double elapsed_time(double offset);
/* Sleeps, through signals too. Returns 0, or -1 for a time that is negative or not a number. */
int nsleep(double seconds);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
