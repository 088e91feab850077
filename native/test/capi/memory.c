/* mem:// peers. The blocks are on the heap, where AddressSanitizer guards their ends. */
#include "check.h"

static void block_by_block(void) {
  const size_t size = 8192;
  char* block = calloc(size, 1);
  FCIOData* data = sample(3, 0, 10, 0);
  FCIOStream output = FCIOConnect(memory_peer(block, size), 'w', 0, 0);
  FCIOData* input = FCIOOpen(memory_peer(block, size), -1, 0);
  EQUAL(FCIOGetRecord(input), 0);
  EQUAL(FCIOWrittenBytes(output), 68);
  for (size_t i = 0; i < COUNT(struct_tags); i++) {
    EQUAL(FCIOPutRecord(output, data, struct_tags[i]), 0);
    const size_t length = FCIOWrittenBytes(output), padded = length + i % 4;
    char* packet = malloc(padded);
    memset(packet, 0xff, padded);
    memcpy(packet, block, length);
    EQUAL(FCIOSetMemField(input->ptmio, packet, padded), 0);
    expect_record(input, data, struct_tags[i]);
    EQUAL(FCIOGetRecord(input), 0);
    EQUAL(FCIOSetMemField(input->ptmio, packet, length - 1), 0);
    EQUAL(FCIOGetRecord(input), -1);
    EQUAL(FCIOGetRecord(input), 0);
    free(packet);
  }
  EQUAL(FCIOClose(input), 0);
  EQUAL(FCIODisconnect(output), 0);
  free(block);
}

static void too_small(void) {
  char *small = malloc(100), *large = malloc(108);
  FCIOData* data = sample(3, 0, 10, 0);
  CHECK(!FCIOConnect(memory_peer(small, 67), 'w', 0, 0));
  FCIOStream output = FCIOConnect(memory_peer(small, 100), 'w', 0, 0);
  EQUAL(FCIOPutConfig(output, data), -1);
  EQUAL(small[4], 'F');
  EQUAL(FCIOWriteMessage(output, 77), 0);
  EQUAL(FCIOWrite(output, 93, large), -1);
  EQUAL(FCIOWrite(output, 1, large), -1);
  EQUAL(FCIOFlush(output), -1);
  EQUAL(FCIOWrite(output, 96, large), 96);
  EQUAL(FCIOSetMemField(output, large, 108), 0);
  EQUAL(FCIOPutConfig(output, data), 0);
  EQUAL(FCIODisconnect(output), 0);

  output = FCIOConnect("plain.fcio", 'w', 0, 0);
  FCIOStream input = FCIOConnect("plain.fcio", 'r', 0, 0);
  CHECK(FCIOSetMemField(output, large, 108) == 1 && FCIOSetMemField(input, large, 108) == 1);
  FCIODisconnect(input);
  FCIODisconnect(output);
  free(small);
  free(large);
}

void test_memory(void) {
  block_by_block();
  too_small();
}
