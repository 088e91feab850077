// How a Stream reads and writes tags and frames.
#include "capi/stream.h"

#include <vector>

#include "fcio/format.h"

namespace daqio::capi {

int Stream::findWordSlowly(Patience patience) {
  if (const int stop = finishSkip(patience)) return stop;
  for (;;) {
    if (const int stop = bytes_->fill(4, patience)) return stop;
    if (word() > TMIO_PROTOCOL_TAG) return BUFIO_OKAY;
    if (word() < TMIO_PROTOCOL_TAG) {
      throw DataError(Fault::Corrupt, name(), bytes_->feed().offset(),
                      "a record should start here, but the word is " + std::to_string(word()));
    }
    if (const int stop = bytes_->fill(fcio::kProtocolHeaderBytes, patience)) return stop;
    takeHeader();
  }
}

int Stream::takeTag() {
  const int tag = -word();
  bytes_->feed().consume(4);
  countTag();
  owner = Owner::Program;
  return tag;
}

int Stream::takeFrame(MutableBytes into) {
  const auto size = static_cast<size_t>(word()), taken = std::min(size, into.size());
  bytes_->feed().consume(4);
  MutableBytes rest = into.first(taken);
  if (const int stop = bytes_->read(rest)) return stop;
  bytesread += 4 + taken;
  addTo(datareads);
  addTo(datashorts, size < into.size());
  addTo(datatruncs, size > into.size());
  beginSkip(size - taken);
  return BUFIO_OKAY;
}

void Stream::skipFrame() {
  addTo(dataskipped);
  beginSkip(uint64_t{4} + static_cast<uint32_t>(word()));
}

void Stream::beginSkip(uint64_t count) {
  bytesToSkip_ = count;
  skippedBlock_ = bytes_->feed().blockCount();
}

int Stream::finishSkip(Patience patience) {
  Feed& feed = bytes_->feed();
  if (skippedBlock_ != feed.blockCount()) bytesToSkip_ = 0;
  while (bytesToSkip_ > 0) {
    if (const int stop = bytes_->fill(1, patience)) return stop;
    const size_t count = std::min<uint64_t>(bytesToSkip_, feed.bytes().size());
    feed.consume(count);
    bytesToSkip_ -= count;
    bytesskipped += count;
  }
  return BUFIO_OKAY;
}

// After a failed write the stream may stand inside a frame, so nothing more may follow.
template <class Work>
void Stream::writing(tmio_stream_status failure, Work work) {
  try {
    work();
  } catch (const std::exception& error) {
    status = statusFor(error, failure);
    hasWriteFailed_ = true;
    throw;
  }
}

void Stream::append(const void* data, size_t size, int timeoutMs) {
  Bytes rest(static_cast<const uint8_t*>(data), size);
  writing(TMIO_EWRITE, [&] { bytes_->write(rest, timeoutMs); });
}

void Stream::writeTag(int tag, int timeoutMs) {
  const int32_t negated = -tag;
  append(&negated, 4, timeoutMs);
  state = TMIO_WRITING;
  mustflush = 1;
  addTo(tagwrites);
  byteswritten += 4;
}

void Stream::writeFrame(const void* data, size_t size, int timeoutMs, size_t zeros) {
  const auto length = static_cast<int32_t>(size);
  append(&length, 4, timeoutMs);
  append(data, size - zeros, timeoutMs);
  if (zeros > 0) append(std::vector<uint8_t>(zeros).data(), zeros, timeoutMs);
  addTo(datawrites);
  byteswritten += 4 + size;
}

void Stream::flush(int timeoutMs, bool syncs) {
  if (!mustflush && !(syncs && bytes_->type == BUFIO_FILE)) return;
  writing(TMIO_EFLUSH, [&] { syncs ? bytes_->sync(timeoutMs) : bytes_->flush(timeoutMs); });
  addTo(flushes, mustflush != 0);
}

}  // namespace daqio::capi
