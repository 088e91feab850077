// libfcio: it reads what the core's reader does, writes back whatever it has read, and survives any order of calls.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "bufio.h"
#include "fcio/reader.h"
#include "fcio_utils.h"
#include "fuzz/support.h"
#include "tmio.h"

namespace daqio::fuzz {
namespace {

// One of 361 MB for each input would be slow, and programs may make their own.
FCIOData& reused(FCIOStream stream, int which) {
  static auto* all = static_cast<FCIOData*>(
      mmap(nullptr, 2 * sizeof(FCIOData), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0));
  all[which].ptmio = stream;
  return all[which];
}

std::string memoryPeer(Bytes block) {
  char peer[64];
  std::snprintf(peer, sizeof peer, "mem://%p/%zu", static_cast<const void*>(block.data()), block.size());
  return peer;
}

// Zeros after the input can complete an event that is large enough to be read straight from the file.
std::string filePeer(Bytes input, size_t zeros) {
  static const int fd = memfd_create("input", 0);
  REQUIRE(ftruncate(fd, 0) == 0 && pwrite(fd, input.data(), input.size(), 0) == std::ssize(input));
  REQUIRE(ftruncate(fd, static_cast<off_t>(input.size() + zeros)) == 0);
  return "/proc/self/fd/" + std::to_string(fd);
}

bool hasStruct(int tag) { return fcio::isKnown(tag) && tag <= FCIOEventHeader; }

int nextWithStruct(FCIOData& data) {
  int tag;
  while ((tag = FCIOGetRecord(&data)) > 0 && !hasStruct(tag)) continue;
  return tag;
}

void checkRows(const fcio::Record& record, Bytes bytes, const FCIOData& data) {
  const fcio_event& event = data.event;
  const size_t size = record.tag == FCIOEventHeader ? 4 : 2 * static_cast<size_t>(data.config.eventsamples + 2);
  REQUIRE(event.type == record.type && event.num_traces == static_cast<int>(record.traceCount));
  // From the end, since the last row of a trace that is listed twice is the one that stays.
  std::bitset<FCIOMaxChannels> isChecked;
  for (uint32_t i = record.traceCount; i-- > 0; isChecked[event.trace_list[i]] = true) {
    const uint16_t trace = event.trace_list[i];
    REQUIRE(isChecked[trace] ||
            !std::memcmp(event.theader[trace], &bytes[record.rowsOffset + i * record.rowStride], size));
  }
}

void compareWithCore(Bytes input, const std::string& peer, Dice& dice) {
  FCIOData& data = reused(FCIOConnect(peer.c_str(), 'r', 0, 0), 0);
  fcio::Reader reader(asFile(input, dice), {.parser = {.checksMeaning = false}});
  try {
    for (fcio::Record record; reader.next(record, {}) == fcio::Outcome::Record;) {
      // In ORCA files libfcio gives Configs again.
      if (reader.decoder().parser().isOrca()) break;
      if (!hasStruct(record.tag)) continue;
      REQUIRE(nextWithStruct(data) == record.tag);
      if (fcio::isEvent(record.tag)) checkRows(record, reader.bytes(), data);
    }
  } catch (const DataError&) {
    // Up to here they must agree.
  }
  FCIODisconnect(data.ptmio);
}

// Writing, reading and writing again gives the same bytes.
void writeBack(const std::string& peer) {
  static std::vector<uint8_t> first(1 << 20), second(1 << 20);
  FCIOData& data = reused(FCIOConnect(peer.c_str(), 'r', 0, 0), 0);
  const FCIOStream output = FCIOConnect(memoryPeer(first).c_str(), 'w', 0, 0);
  const FCIOStream again = FCIOConnect(memoryPeer(second).c_str(), 'w', 0, 0);
  FCIOData& copy = reused(FCIOConnect(memoryPeer(first).c_str(), 'r', 0, 0), 1);
  FCIOWrittenBytes(output);
  for (int tag, errors = 0; errors < 3 && (tag = nextWithStruct(data)) != 0; errors += tag < 0) {
    if (tag < 0) continue;
    if (FCIOPutRecord(output, &data, tag) != 0) {
      const bool hasLongCards = tag == FCIOStatus && data.status.size > static_cast<int>(sizeof(card_status));
      REQUIRE(hasLongCards || FCIOStreamBytes(data.ptmio, 'r', 0) > first.size() / 2);
      break;
    }
    const size_t size = FCIOWrittenBytes(output);
    REQUIRE(FCIOSetMemField(copy.ptmio, first.data(), size) == 0 && FCIOGetRecord(&copy) == tag);
    REQUIRE(FCIOPutRecord(again, &copy, tag) == 0 && std::memcmp(first.data(), second.data(), size) == 0);
  }
  for (const FCIOStream stream : {data.ptmio, copy.ptmio, output, again}) FCIODisconnect(stream);
}

void callAtRandom(Bytes input, const std::string& peer, Dice& dice) {
  FCIOStateReader* reader = FCIOCreateStateReader(peer.c_str(), 0, 0, dice.below(3));
  if (!reader) return;
  static const FCIOStream nowhere = FCIOConnect("/dev/null", 'w', 0, 0);
  for (int i = 0; i < 20; i++) {
    std::vector<uint8_t> frame(1 + dice.below(60));
    const Bytes tail = input.subspan(dice.below(input.size()));
    switch (dice.below(14)) {
      case 0:
        FCIOReadMessage(reader->stream);
        break;
      case 1:
        FCIOWaitMessage(reader->stream, 0);
        break;
      case 2:
        FCIORead(reader->stream, static_cast<int>(frame.size()), frame.data());
        break;
      case 3:
        FCIODeselectStateTag(reader, static_cast<int>(dice.below(9)));
        break;
      case 4:
        FCIOSelectStateTag(reader, static_cast<int>(dice.below(9)));
        break;
      case 5:
        FCIOPutState(nowhere, FCIOGetState(reader, -static_cast<int>(dice.below(4)), nullptr),
                     static_cast<int>(dice.below(9)));
        break;
      case 6:
        if (dice.oneIn(4)) FCIOSetMemField(reader->stream, const_cast<uint8_t*>(tail.data()), tail.size());
        break;
      default:
        FCIOGetNextState(reader, nullptr);
    }
  }
  REQUIRE(FCIODestroyStateReader(reader) == 0);
}

// A tmio stream counts no more bytes than its input has, and survives any order of calls.
void callTransport(Bytes input, const std::string& peer, Dice& dice) {
  tmio_stream* stream = tmio_init(dice.oneIn(4) ? "" : "FlashCam", 0, static_cast<int>(dice.below(2)), 0);
  const bool isOpen = tmio_open(stream, peer.c_str(), 0) >= 0;
  for (int i = 0; i < 40; i++) {
    std::vector<uint8_t> room(1 + dice.below(300));
    const int size = static_cast<int>(room.size());
    // Null after a failed open or a close.
    auto* bytes = static_cast<bufio_stream*>(tmio_stream_handle(stream));
    switch (dice.below(12)) {
      case 0:
        tmio_wait(stream, 0);
        break;
      case 1:
        tmio_write_tag(stream, size);
        tmio_write_data(stream, room.data(), size);
        tmio_flush(stream);
        break;
      case 2:
        if (dice.oneIn(4)) REQUIRE(bufio_read(bytes, room.data(), room.size()) <= room.size());
        break;
      case 3:
        bufio_wait(bytes, 0);
        bufio_clear_status(bytes);
        break;
      case 4:
        if (dice.oneIn(8)) dice.oneIn(2) ? tmio_close(stream) : tmio_open(stream, peer.c_str(), 0);
        break;
      case 5:
      case 6:
        tmio_read_tag(stream);
        break;
      default:
        tmio_read_data(stream, room.data(), size);
    }
    if (isOpen && peer.starts_with("mem:")) REQUIRE(stream->bytesread + stream->bytesskipped <= input.size());
  }
  REQUIRE(tmio_delete(stream) == 0);
}

// bufio gives the input's bytes, whatever the sizes of its buffer and of the reads.
void readBytes(Bytes input, Dice& dice) {
  const std::string peer = dice.oneIn(2) ? filePeer(input, 0) : memoryPeer(input);
  bufio_stream* stream = bufio_open(peer.c_str(), "r", 0, static_cast<int>(dice.below(200)), nullptr);
  REQUIRE(stream);
  std::vector<uint8_t> bytes(input.size() + 500);
  size_t size = 0;
  for (size_t got = 1; got > 0; size += got) got = bufio_read(stream, &bytes[size], 1 + dice.below(499));
  REQUIRE(std::ranges::equal(Bytes(bytes).first(size), input) && bufio_close(stream) == 0);
}

}  // namespace

void fuzz(Bytes input, Dice& dice) {
  FCIODebug(0);
  const std::string peer = dice.oneIn(4) ? filePeer(input, dice.oneIn(2) ? 300'000 : 0) : memoryPeer(input);
  compareWithCore(input, memoryPeer(input), dice);
  writeBack(peer);
  if (input.empty()) return;
  callAtRandom(input, peer, dice);
  callTransport(input, peer, dice);
  readBytes(input, dice);
}

}  // namespace daqio::fuzz
