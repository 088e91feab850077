#include "io/frame_index.h"

#include <algorithm>

#include "io/codec.h"
#include "io/page_buffer.h"
#include "io/seek_table.h"
#include "io/zstd_frames.h"

namespace daqio::io {
namespace {

struct Measured {
  uint64_t contentBytes = 0;
  bool isWhole = false;
};

// Decompresses a frame only to count its bytes, up to its end or the first damage.
Measured measureFrame(const RandomAccess& file, uint64_t offset) {
  const std::unique_ptr<Decoder> decoder = zstdDecoder();
  const PageBuffer packed(128 << 10), content(128 << 10);
  Measured measured;
  for (Bytes input;;) {
    if (input.empty()) {
      input = packed.bytes().first(file.readAt(offset, packed.bytes()));
      offset += input.size();
    }
    const bool isAtFileEnd = input.empty();
    MutableBytes room = content.bytes();
    if (!decoder->decode(input, room).cause.empty()) return measured;
    measured.contentBytes += content.size() - room.size();
    measured.isWhole = decoder->isBetweenFrames();
    if (measured.isWhole || (isAtFileEnd && room.size() == content.size())) return measured;
  }
}

}  // namespace

void FrameIndex::readTables() {
  if (!places_.empty()) return;
  const std::vector<FrameSizes> frames = readSeekTables(file_);
  places_.emplace_back();
  for (const FrameSizes sizes : frames) {
    places_.push_back({places_.back().packed + sizes.packed, places_.back().content + sizes.content});
  }
  listedCount_ = frames.size();
}

void FrameIndex::extendTo(uint64_t contentOffset) {
  readTables();
  for (FrameFinder finder(file_); places_.back().content < contentOffset;) {
    const FramePlace place = places_.back();
    ZstdFrame frame = finder.frameAt(place.packed, UINT64_MAX);
    if (frame.state != ZstdFrame::State::Whole) return;
    if (!frame.contentBytes) {
      const Measured measured = measureFrame(file_, place.packed);
      if (!measured.isWhole) return;
      frame.contentBytes = measured.contentBytes;
    }
    places_.push_back({place.packed + frame.packedBytes, place.content + *frame.contentBytes});
  }
}

FramePlace FrameIndex::find(uint64_t contentOffset) {
  const std::lock_guard lock(mutex_);
  extendTo(contentOffset);
  return *std::prev(std::partition_point(places_.begin(), places_.end(),
                                         [&](FramePlace place) { return place.content <= contentOffset; }));
}

uint64_t FrameIndex::contentBytes() {
  const std::lock_guard lock(mutex_);
  extendTo(UINT64_MAX);
  // A file that is truncated, or still being written, ends with a part of a frame.
  const FramePlace end = places_.back();
  return end.content + (end.packed < file_.size() ? measureFrame(file_, end.packed).contentBytes : 0);
}

std::optional<FrameIndex::Listed> FrameIndex::lookUp(uint64_t packedOffset) {
  const std::lock_guard lock(mutex_);
  readTables();
  const auto end = places_.begin() + static_cast<ptrdiff_t>(listedCount_);
  const auto frame =
      std::partition_point(places_.begin(), end, [&](FramePlace place) { return place.packed < packedOffset; });
  if (frame == end || frame->packed != packedOffset) return {};
  return Listed{frame[1].content - frame->content, end->content - frame->content, frame[1].packed};
}

}  // namespace daqio::io
