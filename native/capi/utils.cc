// The functions of fcio_utils.h. Those for record sizes are in sizes.cc.
#include "capi/stream.h"
#include "fcio_utils.h"

using namespace daqio;
using namespace daqio::capi;

size_t FCIOStreamBytes(FCIOStream handle, int direction, size_t offset) {
  return guarded<size_t>(__func__, 0, [&]() -> size_t {
    Stream& stream = Stream::of(handle);
    if (direction == 'w') return stream.byteswritten - offset;
    if (direction == 'r') return stream.bytesread - offset;
    if (direction == 's') return stream.bytesskipped - offset;
    throw std::invalid_argument("the direction must be 'w', 'r' or 's', but is " + std::to_string(direction));
  });
}

size_t FCIOWrittenBytes(FCIOStream handle) {
  static std::atomic<uint64_t> resets;
  if (!handle) {
    resets++;
    return 0;
  }
  Stream& stream = Stream::of(handle);
  if (const uint64_t now = resets; std::exchange(stream.countedResets, now) != now) stream.countedBytes = 0;
  return stream.byteswritten - std::exchange(stream.countedBytes, stream.byteswritten);
}

int FCIOSetMemField(FCIOStream handle, void* address, size_t size) {
  return guarded(__func__, -1, [&] {
    Stream& stream = Stream::of(handle);
    const MutableBytes block(static_cast<uint8_t*>(required(address, "the address")), size);
    if (!stream.f || stream.bytes().type != BUFIO_MEM) return 1;
    stream.bytes().setBlock(block);
    return 0;
  });
}

const char* FCIOTagStr(int tag) {
  constexpr const char* kNames[] = {"EOF",           "FCIOConfig",   "FCIOCalib",       "FCIOEvent",
                                    "FCIOStatus",    "FCIORecEvent", "FCIOSparseEvent", "FCIOEventHeader",
                                    "FCIOFSPConfig", "FCIOFSPEvent", "FCIOFSPStatus"};
  return tag >= 0 && tag <= FCIOFSPStatus ? kNames[tag] : "ERROR";
}
