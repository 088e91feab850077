#include "rogue/stream/frame.h"

#include <stdexcept>
#include <string>

namespace daqio::stream {
namespace {

void checkRange(size_t offset, size_t count, size_t size) {
  if (offset <= size && count <= size - offset) return;
  throw std::out_of_range(std::to_string(count) + " bytes at offset " + std::to_string(offset) +
                          " do not fit a frame of " + std::to_string(size));
}

}  // namespace

void Frame::setPayload(size_t size) {
  checkRange(0, size, getSize());
  while (payload_ < size) {
    const MutableBytes room = buffers_->at(payload_);
    const size_t count = std::min(room.size(), size - payload_);
    std::memset(room.data(), 0, count);
    payload_ += count;
  }
  payload_ = size;
}

void Frame::write(size_t offset, Bytes bytes) {
  if (isLent()) throw std::logic_error("a lent frame cannot be written to");
  checkRange(offset, bytes.size(), getSize());
  if (offset > payload_) setPayload(offset);
  while (!bytes.empty()) {
    const MutableBytes room = buffers_->at(offset);
    const size_t count = std::min(room.size(), bytes.size());
    copyBytes(room.data(), bytes.first(count));
    bytes = bytes.subspan(count);
    offset += count;
  }
  payload_ = std::max(payload_, offset);
}

void Frame::read(size_t offset, MutableBytes into) const {
  checkRange(offset, into.size(), payload_);
  for (size_t done = 0; done < into.size();) {
    const Bytes piece = pieceAt(offset + done, offset + into.size());
    copyBytes(&into[done], piece);
    done += piece.size();
  }
}

Bytes Frame::contiguous(std::vector<uint8_t>& spare) const {
  if (payload_ == 0) return {};
  if (const Bytes first = pieceAt(0, payload_); first.size() == payload_) return first;
  spare.resize(payload_);
  read(0, spare);
  return spare;
}

}  // namespace daqio::stream
