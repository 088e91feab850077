#pragma once

#include <array>
#include <optional>

#include "io/source.h"

namespace daqio::io {

// A frame with at most this much content is decompressed in one piece, which any thread can do.
constexpr uint64_t kMaxWholeFrameBytes = 32 << 20;

// What the headers of one zstd frame say. A skippable frame counts as a frame with no content.
struct ZstdFrame {
  enum class State { Whole, TooLarge, Truncated, Damaged };

  State state = State::Truncated;
  uint64_t packedBytes = 0;              // in the file; for a frame that is not whole, as far as it was followed
  std::optional<uint64_t> contentBytes;  // a frame that was written as a stream does not declare it
  uint64_t contentBound = 0;             // the content of the blocks that were followed is no larger
};

// Finds where the frames of a zstd file end, from the headers of their blocks, and decompresses nothing. It caches a
// little of the file, so use a new one after the file has grown.
class FrameFinder {
 public:
  explicit FrameFinder(const RandomAccess& file) : file_(file) {}

  // Gives up with State::TooLarge once the frame's content or its size in the file is above `limit`.
  ZstdFrame frameAt(uint64_t offset, uint64_t limit = kMaxWholeFrameBytes);
  // The content's size as the frame's header declares it.
  std::optional<uint64_t> declaredBytes(uint64_t offset) { return frameAt(offset, 0).contentBytes; }

 private:
  Bytes bytesAt(uint64_t offset, size_t count);

  const RandomAccess& file_;
  std::array<uint8_t, 512> cache_;
  uint64_t cachedFrom_ = 0, cachedCount_ = 0;
};

}  // namespace daqio::io
