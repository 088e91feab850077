#pragma once

#include <optional>

#include "io/ahead_decoder.h"
#include "io/frame_index.h"
#include "io/gaps.h"
#include "io/parallel_decoder.h"

namespace daqio::io {

// Gives the content of a compressed source in order. It has three ways to decode, which all give the same bytes:
// - A ParallelDecoder takes the frames of a zstd file on all cores, wherever they are small enough to hold.
// - An AheadDecoder takes everything else on a second thread.
// - The StreamDecoder runs on the caller's thread at the start, with one thread, and whenever input is waited for.
// The first frame is always decoded as a stream. It holds the records that describe the rest of the file, so it is
// better delivered with a doubt than dropped, and a file of a single frame needs no look at its blocks.
class Decompressor {
 public:
  // `index` is that of a zstd file, and null for any other input.
  Decompressor(Source& input, Compression compression, FrameIndex* index);

  // As Source::read.
  ReadResult read(MutableBytes into, Wait wait);
  // Needs the index. If the offset's frame starts at most `nearBytes` ahead, what lies between is decoded and dropped.
  void seek(uint64_t offset, uint64_t nearBytes = 0);
  // After Flow::End: whether the input broke off, or ended inside a frame.
  bool endedEarly() const { return !ahead_.isRunning() && (!stream_.isBetweenFrames() || input_.endedEarly()); }

  void setThreads(unsigned threads) { threads_ = resolveThreads(threads); }
  // As Source::fillGaps, if `gaps` is not null.
  void fillGaps(Gaps* gaps) { gaps_ = gaps; }

 private:
  // A frame that cannot be decoded any further.
  struct Damage {
    Decoder::Problem problem;
    uint64_t frameStart, failedAt;  // in the input
    uint64_t givenBytes;            // how much of the frame's content has been delivered
    bool isSearching = false;       // the search for the next frame has begun
  };

  ReadResult readNext(MutableBytes into, Wait wait);
  bool decodeWholeFrames();
  unsigned usableThreads() const;

  // In decompressor_damage.cc.
  DataError describeDamage() const;
  bool skipDamage(Wait wait);
  uint64_t estimateLoss(uint64_t packedEnd) const;
  uint64_t doubtedFrom() const;
  std::string causeOfDamage() const;

  Source& input_;
  FrameIndex* const index_;
  unsigned threads_ = resolveThreads(kAllCores);
  uint64_t position_ = 0;   // of the next byte that readNext() gives
  uint64_t wanted_ = 0;     // after a seek, the bytes before this are dropped
  uint64_t startedAt_ = 0;  // where reading in order began
  Bytes ready_;             // decoded, and not yet delivered
  std::optional<Damage> damage_;
  Gaps* gaps_ = nullptr;
  uint64_t fillerBytes_ = 0;
  StreamDecoder stream_;
  AheadDecoder ahead_;
  std::optional<ParallelDecoder> parallel_;
};

}  // namespace daqio::io
