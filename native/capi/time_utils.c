/* In C and an object of its own, so that a program with functions of these names still links. */
#include "time_utils.h"

#include <errno.h>
#include <limits.h>

double elapsed_time(double offset) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec - offset;
}

int nsleep(double seconds) {
  if (!(seconds >= 0)) return -1;
  if (seconds > INT_MAX) seconds = INT_MAX;
  struct timespec left = {(time_t)seconds, 0};
  left.tv_nsec = (long)((seconds - (double)left.tv_sec) * 1e9);
  while (nanosleep(&left, &left) != 0) {
    if (errno != EINTR) return -1;
  }
  return 0;
}
