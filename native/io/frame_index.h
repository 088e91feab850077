#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "io/source.h"

namespace daqio::io {

// Where a frame starts: in the compressed file, and in the content that the file decompresses to.
struct FramePlace {
  uint64_t packed = 0, content = 0;
};

// The places of a zstd file's frames. They come from the seek table, or else from following the frames as far as a
// caller needs. Nothing is read before the first call, and any thread may call.
class FrameIndex {
 public:
  explicit FrameIndex(const RandomAccess& file) : file_(file) {}

  // The last frame that starts at or before an offset in the content.
  FramePlace find(uint64_t contentOffset);
  // The size of the content, as far as it can be decompressed.
  uint64_t contentBytes();

  struct Listed {
    uint64_t frameBytes;  // the frame's content
    uint64_t restBytes;   // the content of that frame and all later ones
    uint64_t nextFrame;   // in the file
  };
  // What the seek table says of the frame at an offset in the file. It holds even if that frame is damaged.
  std::optional<Listed> lookUp(uint64_t packedOffset);

 private:
  void readTables();
  void extendTo(uint64_t contentOffset);

  const RandomAccess& file_;
  std::mutex mutex_;
  std::vector<FramePlace> places_;  // the last is where the known frames end
  size_t listedCount_ = 0;          // how many of the frames come from a seek table
};

}  // namespace daqio::io
