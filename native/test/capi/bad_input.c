/* Damaged, truncated and foreign input. */
#include "check.h"

/* Offsets in a stream of sample(3, 1, 10): of each record, and of frames' values in their record. */
enum { CONFIG = 68, EVENT = CONFIG + 112, SPARSE = EVENT + 216, HEADER = SPARSE + 188, STATUS = HEADER + 136 };
enum { RECEVENT = STATUS + 72 + 3 * 1184, AFTER_HEAD = 116 };

static void wrong_words(void) {
  const struct {
    int offset, value, records_before;
    const char* cause;
  } cases[] = {
      {CONFIG + 8, 2401, 0, "adcs is 2401"},
      {CONFIG + 16, -1, 0, "triggers is -1"},
      {CONFIG + 24, 32769, 0, "eventsamples is 32769"},
      {CONFIG + 84, 1 << 20, 0, "tracemap frame"},
      {EVENT, -2000000000, 1, "a record should start here"},
      {EVENT, 2000000000, 1, "where a record should start"},
      {EVENT + 84, 1 << 30, 1, "traces frame"},
      {SPARSE + AFTER_HEAD + 4, 60000, 2, "num_traces is 60000"},
      {SPARSE + AFTER_HEAD + 12, 4, 2, "trace_list entry is 4"},
      {HEADER + AFTER_HEAD + 4, 65535, 3, "trace_list entry is 65535"},
      {STATUS + 60, 257, 4, "cards is 257"},
      {STATUS + 68, -5, 4, "size is -5"},
      {RECEVENT + AFTER_HEAD + 4, FCIOMaxPulses + 1, 5, "totalpulses is 26400001"},
  };
  FCIOData* data = sample(3, 1, 10, 0);
  for (size_t i = 0; i < COUNT(cases); i++) {
    size_t size;
    write_all("bad.fcio", data);
    char* bytes = read_file("bad.fcio", &size);
    memcpy(bytes + cases[i].offset, &cases[i].value, 4);
    write_file("bad.fcio", "w", bytes, size);
    free(bytes);
    FCIOData* input = FCIOOpen("bad.fcio", 0, 0);
    for (int n = 0; n < cases[i].records_before; n++) expect_record(input, data, struct_tags[n]);
    capture_stderr();
    EQUAL(FCIOGetRecord(input), -1);
    const char* message = captured();
    CHECK(strstr(message, "bad.fcio: at byte ") && strstr(message, cases[i].cause));
    FCIOClose(input);
  }
}

static void refused_config(void) {
  FCIOStream output = FCIOConnect("refused.fcio", 'w', 0, 0);
  FCIOData *input = FCIOOpen("refused.fcio", 0, 0), *data = sample(3, 1, 10, 0);
  FCIOPutEvent(output, data);
  FCIOPutConfig(output, data);
  FCIOWriteMessage(output, FCIOConfig);
  for (int i = 0; i < 10; i++) FCIOWriteInt(output, 5000);
  FCIOPutEvent(output, data);
  FCIOPutConfig(output, data);
  FCIOPutEvent(output, data);
  const int results[] = {-1, FCIOConfig, -1, -1, FCIOConfig, FCIOEvent, 0};
  for (size_t i = 0; i < COUNT(results); i++) EQUAL(FCIOGetRecord(input), results[i]);

  static const char zeros[4096];
  write_file("refused.fcio", "a", zeros, sizeof zeros);
  EQUAL(FCIOGetRecord(input), -1);
  FCIOClose(input);
  FCIODisconnect(output);
}

/* A file that grows by `step` bytes gives each record once, as soon as it is whole, and not before. */
static void growing(int samples, size_t step) {
  FCIOData* data = sample(5, 0, samples, 3);
  FCIORecordSizes sizes;
  size_t size, next = 1;
  FCIOCalculateRecordSizes(data, &sizes);
  write_all("whole.fcio", data);
  char* bytes = read_file("whole.fcio", &size);
  const size_t lengths[] = {sizes.config, sizes.event, sizes.sparseevent, sizes.eventheader, sizes.status};
  size_t held = 68 + sizes.config, end = held + sizes.event;
  write_file("growing.fcio", "w", bytes, held);
  FCIOData* input = FCIOOpen("growing.fcio", 0, 0);
  expect_record(input, data, FCIOConfig);
  while (held < size) {
    const size_t count = size - held < step ? size - held : step;
    write_file("growing.fcio", "a", bytes + held, count);
    for (held += count; next < 6 && held >= end; end = next < 5 ? end + lengths[next] : size) {
      expect_record(input, data, struct_tags[next++]);
    }
    EQUAL(FCIOGetRecord(input), 0);
  }
  EQUAL(next, 6);
  FCIOClose(input);
  free(bytes);
}

static void truncation_is_reported_once(void) {
  size_t size;
  write_all("cut.fcio", sample(3, 1, 10, 0));
  char* bytes = read_file("cut.fcio", &size);
  write_file("cut.fcio", "w", bytes, SPARSE - 1);
  FCIOData* input = FCIOOpen("cut.fcio", 0, 0);
  capture_stderr();
  CHECK(FCIOGetRecord(input) == FCIOConfig && FCIOGetRecord(input) == 0 && FCIOGetRecord(input) == 0);
  CHECK(strcmp(captured(),
               "libfcio: warning: cut.fcio: at byte 180: the input ends inside a record; 215 bytes left unread\n") ==
        0);
  EQUAL(input->event.traces[0], 0);
  FCIOClose(input);

  write_file("cut.fcio", "w", bytes, 67);
  CHECK(!FCIOOpen("cut.fcio", 0, 0));
  free(bytes);
}

static void other_files(void) {
  const char* text = "this is no file of a digitiser\n";
  write_file("empty", "w", "", 0);
  write_file("text", "w", text, strlen(text));
  capture_stderr();
  CHECK(!FCIOOpen("empty", -1, 0) && !FCIOOpen("text", 0, 0) && !FCIOOpen("missing", -1, 0) && !FCIOOpen(".", 0, 0));
  const char* message = captured();
  CHECK(strstr(message, "empty: at byte 0: no whole FCIO protocol header came"));
  CHECK(strstr(message, "it looks like text") && strstr(message, "FCIOOpen: error: missing: No such file"));
}

void test_bad_input(void) {
  wrong_words();
  refused_config();
  growing(3, 1);
  growing(30000, 9973);
  truncation_is_reported_once();
  other_files();
}
