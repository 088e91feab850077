#include "io/window.h"

#include <algorithm>
#include <stdexcept>

namespace daqio::io {
namespace {

// After a large record, this much more is read. It is enough to learn the next record's size, and little to copy to the
// next block.
constexpr size_t kLookAheadBytes = 8 << 10;

}  // namespace

Window::Loan::Loan(Window& window, MutableBytes block, size_t preloaded) : window_(window) {
  if (block.size() < window.bytes().size()) throw std::logic_error("the block is too small for the bytes held");
  window.moveTo(block);
  window.isOnLoan_ = true;
  if (preloaded <= window.end_) return;
  window.end_ = preloaded;
  window.source_->seekable()->seek(window.offset_ + preloaded);
}

Window::Loan::~Loan() {
  window_.isOnLoan_ = false;
  window_.moveToOwnMemory(window_.bytes().size());
}

Window::Window(std::unique_ptr<Source> source, size_t blockBytes)
    : source_(std::move(source)), blockBytes_(blockBytes) {}

size_t Window::roomFor(size_t count) const {
  return count + kLookAheadBytes / 2 <= blockBytes_ ? blockBytes_ : count + kLookAheadBytes;
}

Flow Window::fill(size_t count, Wait wait) {
  if (isOnLoan_ && count > memory_.size()) throw std::logic_error("the block is too small for the record");
  if (bytes().size() >= count) return Flow::Data;
  moveTo(memory_);
  const size_t wanted = roomFor(count);
  while (end_ < count) {
    wait.throwIfCancelled();
    if (!isOnLoan_ && (end_ == memory_.size() || memory_.size() < blockBytes_)) {
      // After a few doublings the full size is allocated at once. Untouched pages cost nothing, and it saves copies.
      moveToOwnMemory(end_ < 16 * blockBytes_ ? std::max(blockBytes_, 2 * end_) : std::max(wanted, end_ + end_ / 2));
    }
    const ReadResult result = readNew(memory_.first(std::min(wanted, memory_.size())).subspan(end_), wait);
    if (result.flow != Flow::Data) return result.flow;
    end_ += result.bytes;
  }
  return Flow::Data;
}

ReadResult Window::readNew(MutableBytes into, Wait wait) {
  if (ahead_.empty()) return source_->read(into, wait);
  const size_t count = copyAhead(bytes().size(), into);
  if ((aheadTaken_ += count) == ahead_.size()) {
    ahead_ = std::vector<uint8_t>();
    aheadTaken_ = 0;
  }
  return {Flow::Data, count};
}

Flow Window::readAhead(Wait wait) {
  wait.throwIfCancelled();
  const PageBuffer piece(64 << 10);
  const ReadResult result = source_->read(piece.bytes(), wait);
  ahead_.insert(ahead_.end(), piece.data(), piece.data() + result.bytes);
  return result.flow;
}

size_t Window::copyAhead(uint64_t skipped, MutableBytes into) const {
  size_t done = 0;
  for (const Bytes part : {bytes(), Bytes(ahead_).subspan(aheadTaken_)}) {
    const size_t from = std::min<uint64_t>(skipped, part.size());
    const size_t count = std::min(part.size() - from, into.size() - done);
    copyBytes(into.data() + done, part.subspan(from, count));
    skipped -= from;
    done += count;
  }
  return done;
}

ReadResult Window::read(MutableBytes into, Wait wait) {
  if (bytes().empty()) {
    const ReadResult result = readNew(into, wait);
    offset_ += result.bytes;
    return result;
  }
  const size_t count = copyAhead(0, into.first(std::min(into.size(), bytes().size())));
  consume(count);
  return {Flow::Data, count};
}

void Window::seek(uint64_t offset) {
  source_->seekable()->seek(offset);
  begin_ = end_ = 0;
  ahead_.clear();
  aheadTaken_ = 0;
  offset_ = offset;
}

void Window::moveTo(MutableBytes memory) {
  const Bytes held = bytes();
  if (!held.empty() && held.data() != memory.data()) std::memmove(memory.data(), held.data(), held.size());
  memory_ = memory;
  begin_ = 0;
  end_ = held.size();
}

void Window::moveToOwnMemory(size_t size) {
  PageBuffer previous;  // holds the bytes until they have moved
  if (size > own_.size()) previous = std::exchange(own_, PageBuffer(size));
  moveTo(own_.bytes());
}

}  // namespace daqio::io
