/* The functions are weak and in an object of their own, so that a program with its own of these names still links. */
#include "time_utils.h"

#include <float.h>
#include <limits.h>

#define REPLACEABLE __attribute__((weak))

enum { GPS_EPOCH = 315964800, LEAP_COUNT = 18 };

/* The Unix time at which each leap second had passed. */
static const long leap_dates[LEAP_COUNT] = {362793600, 394329600,  425865600,  489024000,  567993600,  631152000,
                                            662688000, 709948800,  741484800,  773020800,  820454400,  867715200,
                                            915148800, 1136073600, 1230768000, 1341100800, 1435708800, 1483228800};

static double thread_clock(void) {
  static __thread time_t first_second;
  static __thread int has_started;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  if (!has_started) first_second = now.tv_sec;
  has_started = 1;
  return (double)(now.tv_sec - first_second) + 1e-9 * (double)now.tv_nsec;
}

REPLACEABLE double elapsed_time(double offset) { return thread_clock() - offset; }

REPLACEABLE double timer_expired(double* start, double interval) {
  if (!start) return 0;
  const double passed = elapsed_time(*start), late = passed - interval;
  if (!(late >= 0)) return 0;
  /* The cast rounds down, and spares programs the link to libm. */
  const double intervals = passed / interval;
  *start += interval > 0 && intervals < 1e18 ? (double)(long long)intervals * interval : passed;
  return late > 0 ? late : DBL_MIN;
}

REPLACEABLE int nsleep(double seconds) {
  if (!(seconds > 0)) return 0;
  if (seconds > INT_MAX) seconds = INT_MAX;
  struct timespec length = {(time_t)seconds, 0};
  length.tv_nsec = (long)((seconds - (double)length.tv_sec) * 1e9);
  return nanosleep(&length, NULL);
}

REPLACEABLE long utc_unix_to_gps(long utc) {
  if (utc < GPS_EPOCH) return 0;
  int leaps = 0;
  while (leaps < LEAP_COUNT && leap_dates[leaps] <= utc) leaps++;
  return utc - GPS_EPOCH + leaps;
}

REPLACEABLE long gps_unix_to_utc(long gps) {
  /* A leap second has no Unix time of its own, and gets that of the second before it. */
  int leaps = 0;
  while (leaps < LEAP_COUNT && leap_dates[leaps] - GPS_EPOCH + leaps <= gps) leaps++;
  return gps - leaps > LONG_MAX - GPS_EPOCH ? LONG_MAX : gps - leaps + GPS_EPOCH;
}
