/* time_utils.h. */
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "check.h"

static void ignore(int signal_number) { (void)signal_number; }

static void* first_reading(void* seconds) { return *(double*)seconds = elapsed_time(0), NULL; }

static void clock_and_sleep(void) {
  const double start = elapsed_time(0);
  CHECK(nsleep(0.01) == 0 && elapsed_time(start) >= 0.01 && elapsed_time(-100) > 100);
  CHECK(nsleep(0) == 0 && nsleep(-1) == 0 && nsleep(NAN) == 0);
  if (is_child()) {
    const struct itimerval often = {{0, 10000}, {0, 10000}};
    CHECK(sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL) == 0);
    _exit(setitimer(ITIMER_REAL, &often, NULL) != 0 || nsleep(60) != -1);
  }
  join_child();
  pthread_t thread;
  double first = -1;
  CHECK(pthread_create(&thread, NULL, first_reading, &first) == 0 && pthread_join(thread, NULL) == 0);
  CHECK(first >= 0 && first < 1);
}

static void timer(void) {
  const double start = elapsed_time(0) - 3500;
  double time = start;
  CHECK(timer_expired(NULL, 0) == 0 && timer_expired(&time, 4000) == 0 && time == start);
  const double late = timer_expired(&time, 1000);
  CHECK(late >= 2500 && late < 3000 && time == start + 3000 && timer_expired(&time, 1000) == 0);
  CHECK(timer_expired(&time, 0) >= 499 && time > start + 3499);
}

static void gps_time(void) {
  const int dates[][2] = {{1981, 7}, {1982, 7}, {1983, 7}, {1985, 7}, {1988, 1}, {1990, 1},
                          {1991, 1}, {1992, 7}, {1993, 7}, {1994, 7}, {1996, 1}, {1997, 7},
                          {1999, 1}, {2006, 1}, {2009, 1}, {2012, 7}, {2015, 7}, {2017, 1}};
  for (int i = 0; i < (int)COUNT(dates); i++) {
    const long utc = timegm(&(struct tm){.tm_year = dates[i][0] - 1900, .tm_mon = dates[i][1] - 1, .tm_mday = 1});
    const long gps = utc - 315964800 + i + 1;
    CHECK(utc_unix_to_gps(utc) == gps && utc_unix_to_gps(utc - 1) == gps - 2);
    CHECK(gps_unix_to_utc(gps) == utc && gps_unix_to_utc(gps - 1) == utc - 1 && gps_unix_to_utc(gps - 2) == utc - 1);
  }
  CHECK(utc_unix_to_gps(1483228799) == 1167264016 && gps_unix_to_utc(1167264017) == 1483228799);
  CHECK(utc_unix_to_gps(0) == 0 && utc_unix_to_gps(LONG_MIN) == 0 && gps_unix_to_utc(0) == 315964800);
  EQUAL(gps_unix_to_utc(LONG_MAX), LONG_MAX);
}

void test_time(void) {
  clock_and_sleep();
  timer();
  gps_time();
}
