/* Made-up records, and the check that they come back. */
#include "check.h"

#define SAME(field) CHECK(memcmp(&got->field, &sent->field, sizeof got->field) == 0)
#define SAME_FIRST(count, field) CHECK(memcmp(got->field, sent->field, (size_t)(count) * sizeof *got->field) == 0)
#define SAME_HEAD()                              \
  SAME(type);                                    \
  SAME(pulser);                                  \
  SAME(timeoffset_size);                         \
  SAME(timestamp_size);                          \
  SAME(deadregion_size);                         \
  SAME_FIRST(sent->timeoffset_size, timeoffset); \
  SAME_FIRST(sent->timestamp_size, timestamp);   \
  SAME_FIRST(sent->deadregion_size, deadregion)
#define FILL_HEAD(event)                                             \
  scramble(&(event), offsetof(fcio_event, timeoffset_size), &state); \
  (event).timeoffset_size = 10;                                      \
  (event).timestamp_size = 4;                                        \
  (event).deadregion_size = 7

const int struct_tags[6] = {FCIOConfig, FCIOEvent, FCIOSparseEvent, FCIOEventHeader, FCIOStatus, FCIORecEvent};

static void scramble(void* to, size_t size, unsigned* state) {
  for (size_t i = 0; i < size; i += 2) {
    *state = *state * 1664525u + 1013904223u;
    ((unsigned short*)to)[i / 2] = (unsigned short)(*state >> 16);
  }
}

FCIOData* sample(int adcs, int triggers, int samples, int seed) {
  static FCIOData* data;
  if (!data) data = calloc(1, sizeof *data);
  const int traces = adcs + triggers;
  unsigned state = (unsigned)seed;
  scramble(&data->config, sizeof data->config, &state);
  data->config.adcs = adcs;
  data->config.triggers = triggers;
  data->config.eventsamples = samples;

  FILL_HEAD(data->event);
  data->event.deadregion[5] = 0;
  data->event.deadregion[6] = traces;
  data->event.num_traces = (traces + 1) / 2;
  for (int i = 0; i < data->event.num_traces; i++) data->event.trace_list[i] = (unsigned short)(traces - 1 - 2 * i);
  scramble(data->event.traces, (size_t)traces * (size_t)(samples + 2) * 2, &state);

  scramble(&data->status, offsetof(fcio_status, data) + 3 * sizeof(card_status), &state);
  data->status.cards = 3;
  data->status.size = sizeof(card_status);

  FILL_HEAD(data->recevent);
  data->recevent.totalpulses = 9;
  scramble(data->recevent.channel_pulses, (size_t)adcs * sizeof(int), &state);
  scramble(data->recevent.flags, 9 * sizeof(int), &state);
  scramble(data->recevent.times, 9 * sizeof(float), &state);
  scramble(data->recevent.amplitudes, 9 * sizeof(float), &state);
  return data;
}

static void check_event(const fcio_event* got, const fcio_event* sent, const fcio_config* config, int tag) {
  const int length = config->eventsamples + 2;
  SAME_HEAD();
  EQUAL(got->num_traces, tag == FCIOEvent ? config->adcs + config->triggers : sent->num_traces);
  for (int i = 0; i < got->num_traces; i++) {
    const int trace = got->trace_list[i];
    EQUAL(trace, tag == FCIOEvent ? i : sent->trace_list[i]);
    CHECK(got->theader[trace] == got->traces + trace * length && got->trace[trace] == got->theader[trace] + 2);
    const size_t size = tag == FCIOEventHeader ? 4 : 2 * (size_t)length;
    CHECK(memcmp(got->theader[trace], sent->traces + trace * length, size) == 0);
  }
}

static void check_recevent(const fcio_recevent* got, const fcio_recevent* sent, int adcs) {
  SAME_HEAD();
  SAME(totalpulses);
  SAME_FIRST(adcs, channel_pulses);
  SAME_FIRST(sent->totalpulses, flags);
  SAME_FIRST(sent->totalpulses, times);
  SAME_FIRST(sent->totalpulses, amplitudes);
}

void check_record(const FCIOState* got, const FCIOData* sent, int tag) {
  const size_t traces = (size_t)(sent->config.adcs + sent->config.triggers);
  const size_t status_size = offsetof(fcio_status, data) + (size_t)sent->status.cards * sizeof(card_status);
  if (tag == FCIOConfig) {
    CHECK(memcmp(got->config, &sent->config, offsetof(fcio_config, tracemap) + 4 * traces) == 0);
  } else if (tag == FCIOStatus) {
    CHECK(memcmp(got->status, &sent->status, status_size) == 0);
  } else if (tag == FCIORecEvent) {
    check_recevent(got->recevent, &sent->recevent, sent->config.adcs);
  } else {
    check_event(got->event, &sent->event, &sent->config, tag);
  }
}

FCIOState state_of(FCIOData* data) {
  const FCIOState state = {&data->config, &data->event, &data->status, &data->recevent, 0};
  return state;
}

void expect_record(FCIOData* input, const FCIOData* sent, int tag) {
  EQUAL(FCIOGetRecord(input), tag);
  const FCIOState got = state_of(input);
  check_record(&got, sent, tag);
}

void write_all(const char* peer, FCIOData* data) {
  FCIOStream output = FCIOConnect(peer, 'w', -1, 0);
  for (size_t i = 0; i < COUNT(struct_tags); i++) EQUAL(FCIOPutRecord(output, data, struct_tags[i]), 0);
  EQUAL(FCIODisconnect(output), 0);
}
