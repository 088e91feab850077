#include "scan/scanner.h"

namespace daqio::scan {
namespace {

// The first stretch is read in order, to learn the Config and what the records are like.
constexpr uint64_t kProbeBytes = 256 << 10;
// A chunk should outweigh the cost of handing it over, and its rows should stay in the cache.
constexpr double kChunkReadBytes = 8 << 20, kChunkOutputBytes = 1 << 20;
constexpr double kShortestChunk = 64 << 10, kLongestChunk = 256 << 20;

}  // namespace

Scanner::Scanner(std::unique_ptr<io::Window> window, fcio::DecoderOptions options, Plan plan, int timeoutMs)
    : plan_(std::move(plan)), timeoutMs_(timeoutMs), known_(window->source().name(), options) {
  // A file that is followed as it grows has no known end, so it cannot be divided among threads.
  const bool isFollowed = io::Wait{timeoutMs}.withDefault(0).timeoutMs != 0;
  file_ = isFollowed ? nullptr : window->source().randomAccess();
  if (file_) {
    fileWindow_ = std::move(window);
    walker_.emplace(*file_, known_, builder_.largeBytes());
  } else {
    walker_.emplace(std::move(window), options);
  }
}

const Chunk* Scanner::next(const std::atomic<bool>* cancel) {
  if (failure_) std::rethrow_exception(failure_);
  if (isOver_) return nullptr;
  makeChunk({file_ ? 0 : timeoutMs_, cancel});
  known_ = *chunk_->end;
  hasSeenConfig_ |= !chunk_->configs.empty();
  sequencer_.finish(*chunk_);
  failure_ = chunk_->failure;
  isOver_ = failure_ || sequencer_.isPastRange() || chunk_->outcome == Chunk::Outcome::InputEnded;
  if (isOver_) {
    pool_.reset();
  } else if (file_ && !pool_ && (chunk_->events > 0 || known_.offset() > 64 * kProbeBytes)) {
    startPool();
  }
  return chunk_.get();
}

void Scanner::makeChunk(io::Wait wait) {
  if (std::unique_ptr<Chunk> ready = pool_ ? pool_->take(known_, chunk_, wait) : nullptr) {
    chunk_ = std::move(ready);
    return;
  }
  if (!chunk_) chunk_ = std::make_unique<Chunk>();
  chunk_->clear();
  uint64_t end = std::numeric_limits<uint64_t>::max();
  if (file_) {
    if (walker_->decoder().offset() != known_.offset()) walker_->restore(known_);
    end = pool_ ? pool_->endOfStretch(known_.offset())
                : known_.offset() + (plan_.chunkBytes ? plan_.chunkBytes : kProbeBytes);
  }
  builder_.run(*walker_, end, wait, *chunk_);
}

// The length of a stretch follows from the file and the fields alone, so batches are the same with any threads.
void Scanner::startPool() {
  const auto span = static_cast<double>(known_.offset() - chunk_->start->offset());
  const double byWork = span * kChunkReadBytes / static_cast<double>(chunk_->bytesRead + 1);
  const double byOutput = span * kChunkOutputBytes / static_cast<double>(chunk_->bytesWritten + 1);
  const auto chunkBytes = static_cast<uint64_t>(std::clamp(std::min(byWork, byOutput), kShortestChunk, kLongestChunk));
  const bool hasLargeRecords = span > 2.0 * fcio::Walker::kLargeForHeaders * static_cast<double>(chunk_->events);
  pool_.emplace(*file_, plan_, known_, plan_.chunkBytes ? plan_.chunkBytes : chunkBytes, hasLargeRecords);
}

}  // namespace daqio::scan
