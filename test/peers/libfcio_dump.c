/* Usage: libfcio_dump IN OUT. Prints each record of IN as a line of JSON, and writes it again to OUT. */
#include <fcio.h>
#include <stdio.h>

#define FIELD(from, name) printf(",\"" #name "\":%.17g", (double)(from)->name)
#define ARRAY(from, name, count)                                                                   \
  printf(",\"" #name "\":[");                                                                      \
  for (int i = 0; i < (int)(count); i++) printf("%s%.17g", i ? "," : "", (double)(from)->name[i]); \
  printf("]")
#define HEAD(event)                                   \
  printf("\"type\":%d", (event)->type);               \
  FIELD(event, pulser);                               \
  ARRAY(event, timeoffset, (event)->timeoffset_size); \
  ARRAY(event, timestamp, (event)->timestamp_size);   \
  ARRAY(event, deadregion, (event)->deadregion_size)

static unsigned crc32(unsigned crc, const void* bytes, size_t size) {
  crc = ~crc;
  for (size_t i = 0; i < size; i++) {
    crc ^= ((const unsigned char*)bytes)[i];
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320u : 0);
  }
  return ~crc;
}

static void print_config(const fcio_config* config) {
  printf(",\"config\":{\"streamid\":%d", config->streamid);
  FIELD(config, adcs), FIELD(config, triggers), FIELD(config, eventsamples), FIELD(config, adcbits);
  FIELD(config, sumlength), FIELD(config, blprecision), FIELD(config, gps);
  FIELD(config, mastercards), FIELD(config, triggercards), FIELD(config, adccards);
  ARRAY(config, tracemap, config->adcs + config->triggers);
  printf("}");
}

static void print_event(const fcio_event* event, int samples) {
  unsigned crc = 0;
  printf(",\"event\":{");
  HEAD(event);
  ARRAY(event, trace_list, event->num_traces);
  printf(",\"theader\":[");
  for (int i = 0; i < event->num_traces; i++) {
    const int trace = event->trace_list[i];
    printf("%s[%d,%d]", i ? "," : "", event->theader[trace][0], event->theader[trace][1]);
    crc = crc32(crc, event->trace[trace], 2 * (size_t)samples);
  }
  printf("],\"trace\":{\"crc32\":%u}}", crc);
}

static void print_recevent(const fcio_recevent* event, int adcs) {
  printf(",\"recevent\":{");
  HEAD(event);
  ARRAY(event, channel_pulses, adcs);
  ARRAY(event, flags, event->totalpulses);
  ARRAY(event, times, event->totalpulses);
  ARRAY(event, amplitudes, event->totalpulses);
  printf("}");
}

static void print_status(const fcio_status* status) {
  printf(",\"status\":{\"status\":%d,\"size\":%d", status->status, status->size);
  ARRAY(status, statustime, 10);
  printf(",\"data\":[");
  for (const card_status* card = status->data; card < status->data + status->cards; card++) {
    printf("%s{\"reqid\":%u", card > status->data ? "," : "", card->reqid);
    FIELD(card, status), FIELD(card, eventno), FIELD(card, pps), FIELD(card, ticks), FIELD(card, maxticks);
    FIELD(card, totalerrors), FIELD(card, enverrors), FIELD(card, ctierrors), FIELD(card, linkerrors);
    ARRAY(card, othererrors, 5);
    ARRAY(card, environment, card->numenv);
    ARRAY(card, ctilinks, card->numctilinks);
    ARRAY(card, linkstates, card->numlinks);
    printf("}");
  }
  printf("]}");
}

static int copy_frames(FCIOStream from, FCIOStream to, int tag) {
  static char frame[1 << 16];
  int size;
  FCIOWriteMessage(to, tag);
  while ((size = FCIORead(from, sizeof frame, frame)) >= 0 && size <= (int)sizeof frame) FCIOWrite(to, size, frame);
  return size >= 0 ? -1 : FCIOFlush(to);
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  FCIOData* input = FCIOOpen(argv[1], 0, 0);
  FCIOStream output = FCIOConnect(argv[2], 'w', 60000, 0);
  int tag;
  while ((tag = FCIOGetRecord(input)) > 0) {
    printf("{\"tag\":%d", tag);
    if (tag == FCIOConfig) print_config(&input->config);
    if (tag == FCIOEvent || tag == FCIOSparseEvent) print_event(&input->event, input->config.eventsamples);
    if (tag == FCIOEventHeader) print_event(&input->event, 0);
    if (tag == FCIORecEvent) print_recevent(&input->recevent, input->config.adcs);
    if (tag == FCIOStatus) print_status(&input->status);
    printf("}\n");
    int result = FCIOPutRecord(output, input, tag);
    if (result == 1) result = copy_frames(FCIOStreamHandle(input), output, tag);
    if (result != 0) return 1;
  }
  return tag != 0 || FCIODisconnect(output) != 0 || FCIOClose(input) != 0;
}
