/* Tags and frames, alone and between whole records. */
#include <unistd.h>

#include "check.h"

static void exact_bytes(void) {
  const int expected[] = {-42, 4, 7, 0};
  size_t size;
  write_file("bytes.fcio", "w", expected, sizeof expected);
  FCIOStream output = FCIOConnect("file://bytes.fcio", 'w', 0, 0);
  EQUAL(FCIOWriteMessage(output, 42), 0);
  const int written = FCIOWriteInt(output, 3 + 4);
  EQUAL(written, 4);
  EQUAL(FCIOWrite(output, -1, &size), 0);
  EQUAL(FCIOWrite(output, 0, &size), 0);
  EQUAL(FCIODisconnect(output), 0);
  char* bytes = read_file("bytes.fcio", &size);
  const char header[68] =
      "\xff\x35\x65\xc4"
      "FlashCamV1";
  EQUAL(size, sizeof header + sizeof expected);
  CHECK(memcmp(bytes, header, 68) == 0 && memcmp(bytes + 68, expected, sizeof expected) == 0);
  free(bytes);
}

static void macros(void) {
  const int ints[3] = {1, 2, 3};
  const float floats[2] = {0.5f, -2};
  const unsigned short shorts[3] = {7, 8, 65535};
  int one = 0, got_ints[4] = {0, 0, 0, 9};
  float half = 0, got_floats[2] = {0, 5};
  unsigned short got_shorts[3];
  FCIOStream output = FCIOConnect("macros.fcio", 'w', 0, 0), input = FCIOConnect("macros.fcio", 'r', 0, 0);
  /* At this level, a tag's frames are whatever the program makes them. */
  FCIOWriteMessage(output, FCIOEvent);
  FCIOWriteInt(output, 1);
  FCIOWriteFloat(output, 0.5);
  FCIOWriteInts(output, 1 + 2, ints);
  FCIOWriteFloats(output, 2, floats);
  FCIOWriteUShorts(output, 3, shorts);
  EQUAL(FCIOWaitMessage(input, 0), 0);
  EQUAL(FCIOFlush(output), 0);

  EQUAL(FCIORead(input, 4, &one), -2);
  EQUAL(FCIOWaitMessage(input, -1), 1);
  EQUAL(FCIOReadMessage(input), FCIOEvent);
  CHECK(FCIOReadInt(input, one) == 4 && one == 1);
  CHECK(FCIOReadFloat(input, half) == 4 && half == 0.5f);
  CHECK(FCIOReadInts(input, 4, got_ints) == 12 && got_ints[2] == 3 && got_ints[3] == 9);
  CHECK(FCIOReadFloats(input, 1, got_floats) == 8 && got_floats[0] == 0.5f && got_floats[1] == 5);
  CHECK(FCIOReadUShorts(input, 3, got_shorts) == 6 && got_shorts[2] == 65535);
  EQUAL(FCIOReadInt(input, one), -1);
  EQUAL(FCIOReadMessage(input), 0);
  EQUAL(FCIOStreamBytes(input, 's', 0), 4);
  EQUAL(FCIOStreamBytes(input, 'r', 0), FCIOStreamBytes(output, 'w', 4));

  FCIOWriteInt(output, 5);
  FCIOWriteMessage(output, 1000000000);
  FCIOFlush(output);
  EQUAL(FCIOWaitMessage(input, 0), 1);
  EQUAL(FCIOStreamBytes(input, 's', 4), 8);
  EQUAL(FCIOReadMessage(input), 1000000000);
  EQUAL(FCIOFlush(input), 0);
  EQUAL(FCIODisconnect(input), 0);
  FCIODisconnect(output);
}

static void between_records(void) {
  const int tags[] = {FCIOCalib, FCIOFSPConfig, FCIOFSPEvent, FCIOFSPStatus, 11, 4711};
  FCIOStream output = FCIOConnect("mixed.fcio", 'w', 0, 0);
  FCIOData *input = FCIOOpen("mixed.fcio", 0, 0), *data = sample(4, 0, 70000 / 4, 1);
  int value = 0;
  FCIOPutConfig(output, data);
  expect_record(input, data, FCIOConfig);
  for (size_t i = 0; i < COUNT(tags); i++) {
    EQUAL(FCIOPutRecord(output, data, tags[i]), 1);
    FCIOWriteMessage(output, tags[i]);
    FCIOFlush(output);
    EQUAL(FCIOGetRecord(input), tags[i]);
    FCIOWriteInt(output, i);
    FCIOWriteUShorts(output, 200000, data->event.traces);
    FCIOPutRecord(output, data, struct_tags[i]);
    /* A frame that a later version has appended. */
    FCIOWriteInt(output, 99);
    FCIOFlush(output);
    CHECK(FCIOReadInt(input->ptmio, value) == 4 && value == (int)i);
    expect_record(input, data, struct_tags[i]);
    CHECK(FCIOReadInt(input->ptmio, value) == 4 && value == 99);
  }
  FCIOClose(input);
  FCIODisconnect(output);
}

/* A frame above the 128 MiB that are ever held. Its middle is a hole in the file. */
static void huge_frame(void) {
  const int size = 129 << 20, start[] = {-77, size, 5}, next = -78;
  int value = 0;
  EQUAL(FCIODisconnect(FCIOConnect("huge.fcio", 'w', 0, 0)), 0);
  write_file("huge.fcio", "a", start, sizeof start);
  EQUAL(truncate("huge.fcio", 68 + 8 + size), 0);
  write_file("huge.fcio", "a", &next, sizeof next);
  FCIOStream input = FCIOConnect("huge.fcio", 'r', 0, 0);
  CHECK(FCIOReadMessage(input) == 77 && FCIOReadInt(input, value) == size && value == 5);
  EQUAL(FCIOReadInt(input, value), -2);
  EQUAL(FCIOReadMessage(input), 78);
  EQUAL(FCIOStreamBytes(input, 's', 0), size - 4);
  FCIODisconnect(input);
}

void test_frames(void) {
  huge_frame();
  exact_bytes();
  macros();
  between_records();
}
