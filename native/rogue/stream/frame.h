#pragma once

#include <algorithm>
#include <iterator>

#include "rogue/stream/pool.h"

namespace daqio::stream {

// Laid out as in a record's header.
struct Metadata {
  uint16_t flags = 0;
  uint8_t error = 0;
  uint8_t channel = 0;

  uint8_t firstUser() const { return static_cast<uint8_t>(flags); }
  uint8_t lastUser() const { return static_cast<uint8_t>(flags >> 8); }
};
static_assert(sizeof(Metadata) == 4);

// A payload and its metadata. The payload is either lent, and valid only during the call that it is passed to, or it
// spans buffers, which copies of the frame share. Nobody changes a frame that has been sent, so it needs no lock.
class Frame {
 public:
  class Iterator;

  explicit Frame(Bytes lent, Metadata metadata = {}) : meta(metadata), lent_(lent.data()), payload_(lent.size()) {}
  explicit Frame(std::shared_ptr<Buffers> buffers) : buffers_(std::move(buffers)) {}

  bool isLent() const { return !buffers_; }
  size_t getPayload() const { return payload_; }
  size_t getSize() const { return buffers_ ? buffers_->size() : payload_; }
  size_t getAvailable() const { return getSize() - payload_; }
  size_t bufferCount() const { return buffers_ ? buffers_->count() : 1; }

  // These three throw std::out_of_range past the capacity or, for read, past the payload. A gap reads as zeros.
  void setPayload(size_t size);
  void write(size_t offset, Bytes bytes);
  void read(size_t offset, MutableBytes into) const;

  void append(Bytes bytes) { write(payload_, bytes); }

  // Calls `visit` with each contiguous piece of the payload's first `limit` bytes.
  template <class Visit>
  void forEachPiece(Visit visit, size_t limit = SIZE_MAX) const {
    const size_t end = std::min(limit, payload_);
    for (size_t at = 0; at < end;) {
      const Bytes piece = pieceAt(at, end);
      visit(piece);
      at += piece.size();
    }
  }

  // The payload in one piece: in place if it is so, or else in `spare`.
  Bytes contiguous(std::vector<uint8_t>& spare) const;

  Iterator begin() const;
  Iterator end() const;

  Metadata meta;

 private:
  Bytes pieceAt(size_t offset, size_t end) const {
    if (!buffers_) return {lent_ + offset, end - offset};
    const Bytes piece = buffers_->at(offset);
    return piece.first(std::min(piece.size(), end - offset));
  }

  std::shared_ptr<Buffers> buffers_;
  const uint8_t* lent_ = nullptr;
  size_t payload_ = 0;
};

// Walks the payload's bytes across the ends of its buffers.
class Frame::Iterator {
 public:
  using iterator_category = std::forward_iterator_tag;
  using value_type = uint8_t;
  using difference_type = std::ptrdiff_t;
  using pointer = const uint8_t*;
  using reference = const uint8_t&;

  Iterator() = default;
  Iterator(const Frame& frame, size_t offset) : frame_(&frame), offset_(offset) { findPiece(); }

  reference operator*() const { return piece_.front(); }
  Iterator& operator++() {
    offset_++;
    piece_ = piece_.subspan(1);
    if (piece_.empty()) findPiece();
    return *this;
  }
  Iterator operator++(int) {
    const Iterator before = *this;
    ++*this;
    return before;
  }
  bool operator==(const Iterator& other) const { return offset_ == other.offset_; }

 private:
  void findPiece() {
    if (offset_ < frame_->payload_) piece_ = frame_->pieceAt(offset_, frame_->payload_);
  }

  const Frame* frame_ = nullptr;
  size_t offset_ = 0;
  Bytes piece_;
};

inline Frame::Iterator Frame::begin() const { return {*this, 0}; }
inline Frame::Iterator Frame::end() const { return {*this, payload_}; }

}  // namespace daqio::stream
