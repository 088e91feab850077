#pragma once

#include <memory>
#include <new>

#include "io/bytes.h"

namespace daqio::io {

// Uninitialised memory that starts on a page boundary. A large block from malloc starts 16 bytes past one, and on some
// processors the kernel copies to such an address up to 8 times slower.
class PageBuffer {
 public:
  PageBuffer() = default;
  explicit PageBuffer(size_t size) { reserve(size); }

  // Makes room for at least `size` bytes. If the buffer has to grow, its content is lost.
  void reserve(size_t size) {
    if (size <= this->size()) return;
    memory_.reset();
    memory_.reset(static_cast<uint8_t*>(::operator new(size, kAlignment)));
    size_ = size;
  }

  uint8_t* data() const { return memory_.get(); }
  size_t size() const { return memory_ ? size_ : 0; }
  MutableBytes bytes() const { return {data(), size()}; }

 private:
  static constexpr std::align_val_t kAlignment{4096};
  struct Free {
    void operator()(uint8_t* memory) const { ::operator delete(memory, kAlignment); }
  };

  std::unique_ptr<uint8_t, Free> memory_;
  size_t size_ = 0;
};

}  // namespace daqio::io
