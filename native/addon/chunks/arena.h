#pragma once

#include <algorithm>
#include <memory>

#include "io/bytes.h"

namespace daqio::addon::chunks {

// Bytes that grow at their end and keep their memory when they are cleared. Unlike a vector it does not write zeros.
class Arena {
 public:
  uint8_t* data() const { return bytes_.get(); }
  size_t size() const { return size_; }
  void clear() { size_ = 0; }

  // Room for `count` bytes after the end. Earlier pointers may become invalid.
  uint8_t* room(size_t count) {
    if (!bytes_ || size_ + count > capacity_) {
      const size_t capacity = std::max(size_ + count, 2 * capacity_);
      std::unique_ptr<uint8_t[]> larger(new uint8_t[capacity]);
      copyBytes(larger.get(), {data(), size_});
      bytes_ = std::move(larger);
      capacity_ = capacity;
    }
    return data() + size_;
  }
  // Moves the end over bytes that were written to the room. Returns their offset.
  size_t keep(size_t count) { return (size_ += count) - count; }
  size_t append(Bytes bytes) {
    copyBytes(room(bytes.size()), bytes);
    return keep(bytes.size());
  }

 private:
  std::unique_ptr<uint8_t[]> bytes_;
  size_t size_ = 0, capacity_ = 0;
};

}  // namespace daqio::addon::chunks
