#pragma once

#include <list>
#include <mutex>

#include "io/decompressor.h"

namespace daqio::io {

// Reads the content of a zstd file at any offset. It decompresses with a Decompressor of its own, so a caller that
// moves forward through the file still has all cores, and it keeps the latest blocks for a caller that steps back.
class SeekableContent final : public RandomAccess {
 public:
  // seek() moves `reader`, which is the Decompressor behind Source::read.
  SeekableContent(Source& input, FrameIndex& index, Decompressor& reader, unsigned threads);

  uint64_t size() const override { return index_.contentBytes(); }
  // Gives what lies before damage first, and throws DataError for an offset that is damaged itself.
  size_t readAt(uint64_t offset, MutableBytes into) const override;
  void seek(uint64_t offset) override { reader_.seek(offset); }
  bool hasShrunk() const override { return input_->randomAccess()->hasShrunk(); }

 private:
  struct Block {
    PageBuffer buffer;
    uint64_t offset = 0;
    size_t size = 0;
  };

  Bytes bytesAt(uint64_t offset) const;

  std::unique_ptr<Source> input_;  // the compressed file, with a position of its own
  FrameIndex& index_;
  Decompressor& reader_;
  mutable std::mutex mutex_;
  mutable Decompressor decompressor_;
  mutable std::list<Block> blocks_;  // the latest first
};

}  // namespace daqio::io
