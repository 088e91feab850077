#include "io/decompressor.h"

#include <algorithm>

namespace daqio::io {
namespace {

// A small file, or a short read after a seek, is not worth a thread.
constexpr uint64_t kBytesBeforeThreads = 1 << 20;
// A live peer's records come one by one, and are decoded sooner than a thread would wake.
constexpr size_t kLeastBytesToDecodeAhead = 16 << 10;

}  // namespace

Decompressor::Decompressor(Source& input, Compression compression, FrameIndex* index)
    : input_(input), index_(index), stream_(input, compression), ahead_(stream_, index != nullptr) {
  if (index) parallel_.emplace(*input.randomAccess());
}

ReadResult Decompressor::read(MutableBytes into, Wait wait) {
  for (;;) {
    const bool isSkipping = position_ < wanted_;
    const ReadResult result =
        readNext(isSkipping ? into.first(std::min<uint64_t>(into.size(), wanted_ - position_)) : into, wait);
    position_ += result.bytes;
    if (result.flow != Flow::Data || (result.bytes > 0 && !isSkipping)) return result;
  }
}

// Gives Flow::Data with no bytes where it has only moved on to another state.
ReadResult Decompressor::readNext(MutableBytes into, Wait wait) {
  if (!ready_.empty()) {
    const size_t count = std::min(into.size(), ready_.size());
    if (position_ >= wanted_) copyBytes(into.data(), ready_.first(count));
    ready_ = ready_.subspan(count);
    return {Flow::Data, count};
  }
  wait.throwIfCancelled();
  if (fillerBytes_ > 0) {
    const size_t count = std::min<uint64_t>(into.size(), fillerBytes_);
    std::fill_n(into.data(), count, Gaps::kFiller);
    fillerBytes_ -= count;
    return {Flow::Data, count};
  }
  if (ahead_.isRunning()) {
    ready_ = ahead_.take();
    return {Flow::Data};
  }
  if (!damage_ && !stream_.problem().cause.empty()) {
    damage_ = Damage{stream_.problem(), stream_.frameStart(), stream_.offset(), stream_.frameContentBytes()};
  }
  if (damage_) {
    // A limit that stops the first frame is no damage, and would stop the others too.
    if (!gaps_ || (damage_->problem.fault == Fault::Limit && position_ == 0)) throw describeDamage();
    return {skipDamage(wait) ? Flow::Data : Flow::Timeout};
  }
  if (parallel_ && position_ > 0 && stream_.isBetweenFrames() && decodeWholeFrames()) return {Flow::Data};
  const ReadResult result = stream_.decode(into, wait);
  // A file that has its seek table is not truncated, so a frame that runs past the end has a wrong length in it.
  if (result.flow == Flow::End && !stream_.isBetweenFrames() && index_ && index_->lookUp(stream_.frameStart())) {
    damage_ = Damage{{Fault::Corrupt, "the zstd data is damaged (a frame runs past the end of the file)"},
                     stream_.frameStart(),
                     stream_.frameStart(),
                     stream_.frameContentBytes()};
    return {Flow::Data};
  }
  const bool canGoOn = result.bytes > 0 && stream_.problem().cause.empty() && !(parallel_ && stream_.isBetweenFrames());
  if (canGoOn && usableThreads() > 1 && stream_.heldBytes() >= kLeastBytesToDecodeAhead) ahead_.start();
  return result;
}

bool Decompressor::decodeWholeFrames() {
  const ParallelDecoder::Frames frames = parallel_->decode(stream_.offset(), usableThreads());
  if (frames.packedBytes == 0 && frames.problem.cause.empty()) return false;
  const uint64_t end = stream_.offset() + frames.packedBytes;
  stream_.jumpTo(end);
  ready_ = frames.content;
  if (!frames.problem.cause.empty()) damage_ = Damage{frames.problem, end, end, 0};
  return true;
}

unsigned Decompressor::usableThreads() const { return position_ >= startedAt_ + kBytesBeforeThreads ? threads_ : 1; }

void Decompressor::seek(uint64_t offset, uint64_t nearBytes) {
  const FramePlace frame = index_->find(offset);
  wanted_ = offset;
  if (position_ <= offset && frame.content <= position_ + ready_.size() + nearBytes && !damage_) return;
  ahead_.stop();
  stream_.jumpTo(frame.packed);
  position_ = frame.content;
  startedAt_ = offset;
  ready_ = {};
  damage_.reset();
}

}  // namespace daqio::io
