/* The state reader. */
#include "check.h"

static void keeps_earlier_states(void) {
  FCIOStream output = FCIOConnect("states.fcio", 'w', 0, 0);
  FCIOStateReader* reader = FCIOCreateStateReader("states.fcio", 0, 0, 3);
  int timedout = -1;
  CHECK(reader->max_states == 4 && reader->selected_tags == ~0u && reader->timeout == 0);
  CHECK(!FCIOGetState(reader, 0, &timedout) && timedout == 0);
  CHECK(!FCIOGetNextState(reader, &timedout) && timedout == 1);
  /* Record n has seed n, and each round of six has another shape. */
  for (int n = 0; n < 36; n++) {
    FCIOPutRecord(output, sample(2 + n / 6 % 3, 0, 5 + n / 12, n), struct_tags[n % 6]);
    const FCIOState* state = FCIOGetNextState(reader, &timedout);
    CHECK(state && timedout == 0 && state == FCIOGetState(reader, 0, NULL));
    CHECK(!state->event == (n < 1) && !state->status == (n < 4) && !state->recevent == (n < 5));
    CHECK(state->config == &reader->configs[(reader->cur_config + 3) % 4]);
    CHECK(state == &reader->states[(reader->cur_state + 3) % 4]);
    for (int age = 0; age < 6; age++) {
      const int then = n - age;
      state = FCIOGetState(reader, -age, NULL);
      EQUAL(state != NULL, age <= 3 && then >= 0);
      if (!state) continue;
      EQUAL(state->last_tag, struct_tags[then % 6]);
      check_record(state, sample(2 + then / 6 % 3, 0, 5 + then / 12, then), state->last_tag);
    }
  }
  CHECK(reader->nrecords == 36 && reader->nconfigs == 6 && reader->nevents == 18);
  CHECK(reader->nstatuses == 6 && reader->nrecevents == 6 && reader->cur_event == 2);
  CHECK(!FCIOGetState(reader, -2147483647 - 1, NULL));
  EQUAL(FCIODestroyStateReader(reader), 0);
  FCIODisconnect(output);
}

static void deselected_records(unsigned depth) {
  FCIOStream output = FCIOConnect("select.fcio", 'w', 0, 0);
  FCIOStateReader* reader = FCIOCreateStateReader("select.fcio", 2, 0, depth);
  int timedout, value;
  CHECK(FCIODeselectStateTag(reader, 0) == 0 && FCIOSelectStateTag(reader, FCIOEvent) == 0);
  CHECK(FCIOSelectStateTag(reader, 32) == -1 && FCIODeselectStateTag(reader, -1) == -1);
  FCIOPutConfig(output, sample(3, 0, 4, 0));
  FCIOWriteMessage(output, 77);
  FCIOFlush(output);
  CHECK(!FCIOGetNextState(reader, &timedout) && timedout == 2 && reader->nconfigs == 1 && reader->nrecords == 0);
  for (int n = 0; n < 8; n++) {
    FCIOPutEvent(output, sample(3, 0, 4, n));
    CHECK(FCIOGetNextState(reader, &timedout) && timedout == 0);
    /* These go to the same ring as the kept events, and must not replace them. */
    for (int i = 0; i < n; i++) FCIOPutSparseEvent(output, sample(3, 0, 4, 100));
    CHECK(!FCIOGetNextState(reader, &timedout) && timedout == (n > 0 ? 2 : 1));
    for (int age = 0; age <= (int)depth && age <= n; age++) {
      check_record(FCIOGetState(reader, -age, NULL), sample(3, 0, 4, n - age), FCIOEvent);
    }
  }
  CHECK(FCIOSelectStateTag(reader, 0) == 0 && FCIODeselectStateTag(reader, 31) == 0);
  FCIOWriteMessage(output, 31);
  FCIOWriteMessage(output, 32);
  FCIOWriteMessage(output, 30);
  FCIOWriteInt(output, 5);
  FCIOFlush(output);
  EQUAL(FCIOGetNextState(reader, NULL)->last_tag, 30);
  CHECK(FCIOReadInt(reader->stream, value) == 4 && value == 5);
  FCIODestroyStateReader(reader);
  FCIODisconnect(output);
}

static void copies_a_file(void) {
  size_t size, copied_size;
  int timedout;
  write_all("original.fcio", sample(20, 2, 4000, 1));
  FCIOStateReader* reader = FCIOCreateStateReader("original.fcio", 0, 0, 1000);
  FCIOStream output = FCIOConnect("copy.fcio", 'w', 0, 0);
  FCIOState* last = FCIOGetState(reader, 6, NULL);
  for (int age = 5; age >= 0; age--) EQUAL(FCIOPutState(output, FCIOGetState(reader, -age, NULL), 0), 0);
  EQUAL(FCIOPutState(output, last, FCIOFSPEvent), -2);
  char *original = read_file("original.fcio", &size), *copy = read_file("copy.fcio", &copied_size);
  CHECK(size == copied_size && memcmp(original, copy, size) == 0);
  EQUAL(FCIOPutState(output, last, FCIOConfig), 0);

  write_file("original.fcio", "a", "\x01\x02\x03\x80", 4);
  CHECK(!FCIOGetNextState(reader, &timedout) && timedout == 0 && FCIOGetState(reader, 0, NULL) == last);
  free(original);
  free(copy);
  FCIODestroyStateReader(reader);
  FCIODisconnect(output);
}

void test_states(void) {
  keeps_earlier_states();
  deselected_records(0);
  deselected_records(2);
  copies_a_file();
}
