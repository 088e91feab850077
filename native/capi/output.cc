#include "capi/output.h"

#include <array>
#include <stdexcept>
#include <vector>

#include "fcio/format.h"

namespace daqio::capi {

Output::Output(std::unique_ptr<io::Sink> sink, size_t bufferBytes)
    : sink_(std::move(sink)), ownBuffer_(new uint8_t[bufferBytes]), buffer_(ownBuffer_.get(), bufferBytes) {}

template <class Work>
void Output::remembering(Work work) {
  if (failure_) std::rethrow_exception(failure_);
  try {
    work();
  } catch (const std::exception&) {
    failure_ = std::current_exception();
    throw;
  }
}

void Output::writeProtocolHeader(io::Wait wait) {
  std::array<uint8_t, fcio::kProtocolHeaderBytes> header{};
  store(header.data(), fcio::kProtocolWord);
  std::memcpy(&header[4], fcio::kProtocolName.data(), fcio::kProtocolName.size());
  append(header, wait);
  flush(wait);
}

void Output::writeFrame(const void* data, size_t size, io::Wait wait, size_t zeros) {
  writeWord(static_cast<int32_t>(size), wait);
  append({static_cast<const uint8_t*>(data), size - zeros}, wait);
  if (zeros > 0) append(std::vector<uint8_t>(zeros), wait);
}

void Output::append(Bytes bytes, io::Wait wait) {
  remembering([&] {
    requireRoom(bytes.size());
    if (bytes.size() > buffer_.size() - used_) drain(wait);
    if (bytes.size() > buffer_.size()) return sink_->write(bytes, wait);
    copyBytes(buffer_.data() + used_, bytes);
    used_ += bytes.size();
  });
  writtenBytes_ += bytes.size();
}

void Output::drain(io::Wait wait) {
  if (used_ > 0) sink_->write(buffer_.first(std::exchange(used_, 0)), wait);
}

void Output::flush(io::Wait wait) {
  if (isMemory()) {
    used_ = 0;
    // The record that did not fit is reported, and the next one starts afresh.
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    return;
  }
  remembering([&] {
    drain(wait);
    sink_->flush(wait);
  });
}

void Output::close(io::Wait wait) {
  flush(wait);
  if (sink_) sink_->close(wait);
}

void Output::requireRoom(uint64_t size) const {
  if (!isMemory() || size <= buffer_.size() - used_) return;
  throw std::out_of_range("the memory block has room for " + std::to_string(buffer_.size() - used_) +
                          " more bytes, but " + std::to_string(size) + " are to be written");
}

void Output::setBlock(MutableBytes block) {
  buffer_ = block;
  used_ = 0;
  failure_ = nullptr;
}

}  // namespace daqio::capi
