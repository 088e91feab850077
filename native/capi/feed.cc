#include "capi/feed.h"

#include <array>

#include "capi/orca_source.h"

namespace daqio::capi {

io::Flow Feed::read(size_t count, io::Wait wait) {
  if (!window_) return io::Flow::End;
  std::array<uint8_t, 512> peek;
  if (!std::exchange(hasJumped_, false) || count > peek.size()) return window_->fill(count, wait);
  // Another large record is likely, and a whole block of it would be read in vain.
  const io::Window::Loan loan(*window_, peek);
  return window_->fill(count, wait);
}

void Feed::jump(uint64_t count) {
  window_->seek(window_->offset() + count);
  hasJumped_ = true;
}

void Feed::unwrapOrca() {
  if (!window_) window_ = std::make_unique<io::Window>(io::memorySource(block_, name_));
  window_ = std::make_unique<io::Window>(orcaSource(std::move(window_)));
}

}  // namespace daqio::capi
