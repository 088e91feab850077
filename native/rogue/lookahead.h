#pragma once

#include <deque>
#include <exception>
#include <vector>

#include "io/gaps.h"
#include "io/window.h"

namespace daqio::rogue {

// Wraps a source so that recovery can look at bytes which the reader has not reached yet. It keeps those bytes in
// chunks, so that looking far ahead moves nothing. The distant bytes of a plain file are read from the file instead.
class Lookahead final : public io::Source, io::RandomAccess {
 public:
  // Nothing of `inner` may have been consumed.
  explicit Lookahead(std::unique_ptr<io::Window> inner);

  // Flow::Data if the source has `end` bytes or more.
  io::Flow reach(uint64_t end, io::Wait wait);
  // The kept bytes from `offset` on that lie in one piece.
  Bytes keptAt(uint64_t offset) const;
  // Keeps another chunk, or as much of one as is there.
  io::Flow load(io::Wait wait);
  // Nothing before `offset` will be looked at again.
  void release(uint64_t offset);
  io::Window& inner() const { return *inner_; }
  // The ranges of damaged compressed data, or null if the source can have none.
  const io::Gaps* gaps() const { return gaps_.get(); }
  bool isPlainFile() const { return inner_->source().randomAccess(); }

  io::ReadResult read(MutableBytes into, io::Wait wait) override;
  bool isStream() const override { return inner_->source().isStream(); }
  bool endedEarly() const override { return inner_->source().endedEarly(); }
  // Limited to the bytes that have been reached and not released.
  io::RandomAccess* randomAccess() override { return this; }
  uint64_t size() const override { return end_; }
  size_t readAt(uint64_t offset, MutableBytes into) const override;
  void seek(uint64_t offset) override { position_ = offset; }

 private:
  std::unique_ptr<io::Window> inner_;
  std::shared_ptr<const io::Gaps> gaps_;
  std::deque<io::PageBuffer> chunks_;
  std::vector<io::PageBuffer> spare_;
  uint64_t start_ = 0, end_ = 0;  // The range of the source that the chunks hold.
  uint64_t position_ = 0, released_ = 0;
  uint64_t fileBytes_ = 0;      // as last seen
  std::exception_ptr failure_;  // why the source cannot go on at end_, for read() to throw when it gets there
};

}  // namespace daqio::rogue
