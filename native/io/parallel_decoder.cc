#include "io/parallel_decoder.h"

#include <zstd.h>

#include "io/page_buffer.h"
#include "io/zstd_frames.h"

namespace daqio::io {
namespace {

// Small frames are decoded in batches of about this size, which outweighs the cost of handing one to a thread.
constexpr uint64_t kBatchBytes = 512 << 10;
constexpr uint64_t kMaxBytesAhead = 64 << 20;
// A damaged frame of up to this size is dropped whole, since no checksum vouches for the part before the damage.
constexpr uint64_t kMaxDroppedFrameBytes = 2 << 20;

uint64_t roomForContent(const ZstdFrame& frame) { return frame.contentBytes.value_or(frame.contentBound); }

}  // namespace

struct ParallelDecoder::Batch final : Workers::Job {
  const RandomAccess* file = nullptr;
  uint64_t offset = 0, packedBytes = 0, roomBytes = 0;
  std::vector<ZstdFrame> frames;
  Frames result;

  PageBuffer packed, content;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context{ZSTD_createDCtx(), ZSTD_freeDCtx};

  void run() override {
    if (!context) throw std::bad_alloc();
    // The sizes are rounded up so that batches of slightly different sizes do not each need new memory.
    packed.reserve((packedBytes | (kBatchBytes - 1)) + 1);
    content.reserve((roomBytes | (kBatchBytes - 1)) + 1);
    result = {};
    if (file->readAt(offset, packed.bytes().first(packedBytes)) < packedBytes) return;
    for (const ZstdFrame& frame : frames) {
      const size_t done = result.content.size();
      const size_t size = ZSTD_decompressDCtx(context.get(), content.data() + done, content.size() - done,
                                              packed.data() + result.packedBytes, frame.packedBytes);
      if (ZSTD_isError(size)) {
        Decoder::Problem problem = zstdProblem(size);
        const bool isDropped =
            problem.earlier == Decoder::Earlier::InDoubt || roomForContent(frame) <= kMaxDroppedFrameBytes;
        if (isDropped) result.problem = std::move(problem);
        return;
      }
      result.content = content.bytes().first(done + size);
      result.packedBytes += frame.packedBytes;
    }
  }
};

ParallelDecoder::ParallelDecoder(const RandomAccess& file) : file_(file) {}
ParallelDecoder::~ParallelDecoder() = default;

ParallelDecoder::Frames ParallelDecoder::decode(uint64_t offset, unsigned threads) {
  if (offset != takenTo_ || pipeline_.size() == 0) {
    pipeline_.clear();
    takenTo_ = submittedTo_ = offset;
    submittedBytes_ = 0;
    isAtObstacle_ = false;
  }
  const size_t depth = threads == 1 ? 1 : 2 * size_t{threads} + 1;
  while (!isAtObstacle_ && pipeline_.size() < depth && (pipeline_.size() < 2 || submittedBytes_ < kMaxBytesAhead)) {
    isAtObstacle_ = !submitBatch(threads);
  }
  if (pipeline_.size() == 0) {
    const ZstdFrame frame = FrameFinder(file_).frameAt(offset);
    if (frame.state != ZstdFrame::State::Damaged || roomForContent(frame) > kMaxDroppedFrameBytes) return {};
    return {{}, 0, {Fault::Corrupt, "the zstd data is damaged (a header is invalid)"}};
  }
  const Batch& batch = pipeline_.take();
  takenTo_ += batch.packedBytes;
  submittedBytes_ -= batch.packedBytes + batch.roomBytes;
  return batch.result;
}

// False if the batch had to end early, at a frame that cannot be decoded whole.
bool ParallelDecoder::submitBatch(unsigned threads) {
  FrameFinder finder(file_);
  std::vector<ZstdFrame> frames;
  uint64_t packedBytes = 0, roomBytes = 0;
  const auto isFull = [&] { return std::max(packedBytes, roomBytes) >= kBatchBytes; };
  while (!isFull()) {
    const ZstdFrame frame = finder.frameAt(submittedTo_ + packedBytes);
    if (frame.state != ZstdFrame::State::Whole) break;
    frames.push_back(frame);
    packedBytes += frame.packedBytes;
    roomBytes += roomForContent(frame);
  }
  if (frames.empty()) return false;
  std::unique_ptr<Batch> batch = pipeline_.spare();
  batch->file = &file_;
  batch->offset = submittedTo_;
  batch->packedBytes = packedBytes;
  batch->roomBytes = roomBytes;
  batch->frames = std::move(frames);
  pipeline_.submit(std::move(batch), threads);
  submittedTo_ += packedBytes;
  submittedBytes_ += packedBytes + roomBytes;
  return isFull();
}

}  // namespace daqio::io
