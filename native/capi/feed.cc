#include "capi/feed.h"

#include <algorithm>
#include <array>

#include "capi/orca_source.h"

namespace daqio::capi {

void Feed::open(std::unique_ptr<io::Source> source, size_t blockBytes) {
  window_ = std::make_unique<io::Window>(std::move(source), blockBytes);
}

void Feed::setBlock(Bytes block) {
  window_.reset();
  block_ = block;
  blockCount_++;
}

void Feed::unwrapOrca(const std::string& name) {
  if (!window_) open(io::memorySource(block_, name), io::kBlockBytes);
  window_ = std::make_unique<io::Window>(orcaSource(std::move(window_)));
}

io::Flow Feed::fill(size_t count, Patience patience) {
  if (bytes().size() >= count) return io::Flow::Data;
  if (!window_) return io::Flow::End;
  std::array<uint8_t, 512> peek;
  if (!std::exchange(hasBypassedWindow_, false) || count > peek.size()) return fillWindow(count, patience);
  // The next record or frame is likely to be large too, so a whole block of it should not go into the window.
  const io::Window::Loan loan(*window_, peek);
  return fillWindow(count, patience);
}

io::Flow Feed::fillWindow(size_t count, Patience patience) {
  const io::Wait wait{std::max(patience.timeoutMs, io::kForever)}, noWait{0};
  if (isStream()) return window_->fill(count, wait);
  io::Flow flow = window_->fill(count, noWait);
  if (flow == io::Flow::Data || wait.timeoutMs == 0) return flow;
  // A file that was waited for gives a timeout in any case. One more look tells its end from a lock.
  if (patience.awaitsMore) return window_->fill(count, wait), window_->fill(count, noWait);
  for (io::Deadline deadline(wait); flow == io::Flow::Timeout && deadline.pause();) flow = window_->fill(count, noWait);
  return flow;
}

io::ReadResult Feed::readInto(MutableBytes into, Patience patience) {
  const io::Window::Loan loan(*window_, into);
  const io::Flow flow = fillWindow(into.size(), patience);
  const size_t count = window_->bytes().size();
  window_->consume(count);
  hasBypassedWindow_ = true;
  return {flow, count};
}

void Feed::jump(uint64_t count) {
  window_->seek(window_->offset() + count);
  hasBypassedWindow_ = true;
}

}  // namespace daqio::capi
