#include "capi/output.h"

namespace daqio::capi {
namespace {

std::out_of_range incompleteRecord() {
  return std::out_of_range("a part of the record did not fit in the memory block");
}

}  // namespace

Output::Output(Stream& stream) : stream_(stream), bytes_(stream.bytes()), timeoutMs_(timeoutFor(stream)) {
  if (!bytes_.canWrite()) throw std::logic_error(stream.name() + ": the stream is open for reading");
}

void Output::writeTag(int tag) {
  if (bytes_.type == BUFIO_MEM) claimRoom(4);
  stream_.writeTag(tag, timeoutMs_);
}

void Output::writeFrame(const void* data, size_t size, size_t zeros) {
  if (bytes_.type == BUFIO_MEM) claimRoom(4 + size);
  stream_.writeFrame(data, size, timeoutMs_, zeros);
}

void Output::flush() {
  // The flush clears this status, so the next record starts afresh.
  const bool isIncomplete = bytes_.status == BUFIO_NOSPACE;
  stream_.flush(timeoutMs_);
  if (isIncomplete) throw incompleteRecord();
}

void Output::requireRoom(uint64_t size) const {
  if (bytes_.type != BUFIO_MEM || size <= bytes_.room()) return;
  throw std::out_of_range("the memory block has room for " + std::to_string(bytes_.room()) + " more bytes, but " +
                          std::to_string(size) + " are to be written");
}

// Once a frame has been refused, the later frames of its record are refused too.
void Output::claimRoom(uint64_t size) {
  if (bytes_.status == BUFIO_NOSPACE) throw incompleteRecord();
  if (size > bytes_.room()) bytes_.status = BUFIO_NOSPACE;
  requireRoom(size);
}

}  // namespace daqio::capi
