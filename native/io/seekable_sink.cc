#include <zstd.h>

#include <algorithm>
#include <optional>

#include "io/compress.h"
#include "io/seek_table.h"
#include "io/workers.h"

namespace daqio::io {
namespace {

// A frame is the unit of a thread's work, of a seek, and of a loss from damage. Larger ones gain little on samples.
constexpr size_t kFrameBytes = 1 << 20;
// The first frame is short, so that damage is unlikely to hit the records that describe the rest of the file.
constexpr size_t kFirstFrameBytes = 128 << 10;
// More threads than this outrun the one thread that feeds them, and each needs about 6 MB.
constexpr unsigned kMaxCompressingThreads = 32;

struct FrameToCompress final : Workers::Job {
  PageBuffer content{kFrameBytes}, packed;
  size_t contentBytes = 0, packedBytes = 0;
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context{ZSTD_createCCtx(), ZSTD_freeCCtx};

  void run() override {
    if (!context) throw std::bad_alloc();
    packed.reserve(ZSTD_compressBound(kFrameBytes));
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
    packedBytes = ZSTD_compress2(context.get(), packed.data(), packed.size(), content.data(), contentBytes);
    if (ZSTD_isError(packedBytes)) throw std::runtime_error(std::string("zstd: ") + ZSTD_getErrorName(packedBytes));
  }
};

// Gathers a frame's content, and has the frame compressed on another thread. A flush does not end the frame, since a
// live writer flushes after every record and frames that short compress badly. A frame that has been flushed is instead
// compressed as a stream, on the caller's thread.
class SeekableZstdSink final : public Sink {
 public:
  SeekableZstdSink(std::unique_ptr<Sink> output, unsigned threads)
      : output_(std::move(output)), threads_(std::min(resolveThreads(threads), kMaxCompressingThreads)) {}

  void write(Bytes bytes, Wait wait) override {
    while (!bytes.empty()) {
      const size_t room =
          (isFirstFrame() ? kFirstFrameBytes : kFrameBytes) - streamed_.content - gathering_->contentBytes;
      const size_t count = std::min(room, bytes.size());
      copyBytes(gathering_->content.data() + gathering_->contentBytes, bytes.first(count));
      gathering_->contentBytes += count;
      bytes = bytes.subspan(count);
      if (count == room) endFrame(wait);
    }
  }

  void flush(Wait wait) override {
    writeFrames(0, wait);
    if (gathering_->contentBytes > 0) stream(Encoder::Mode::Flush, wait);
    output_->flush(wait);
  }

  void settle(Wait wait) override {
    if (streamed_.content + gathering_->contentBytes > 0) endFrame(wait);
    flush(wait);
  }

  void close(Wait wait) override {
    // Some decoders refuse a file that has no frame but the table.
    if (isFirstFrame()) endFrame(wait);
    settle(wait);
    output_->write(encodeSeekTable(written_), wait);
    output_->close(wait);
  }

  bool isLive() const override { return output_->isLive(); }
  bool holdsBytesBack() const override { return true; }

 private:
  bool isFirstFrame() const { return written_.empty() && pipeline_.size() == 0; }

  void endFrame(Wait wait) {
    if (streamed_.content > 0) {
      stream(Encoder::Mode::Finish, wait);
      written_.push_back(std::exchange(streamed_, {}));
      return;
    }
    // Only a full frame starts a thread, so a small file has none.
    const unsigned threads = gathering_->contentBytes == kFrameBytes ? threads_ : 1;
    pipeline_.submit(std::exchange(gathering_, pipeline_.spare()), threads);
    gathering_->contentBytes = 0;
    writeFrames(threads == 1 ? 0 : threads + std::min(threads, 8u), wait);
  }

  // Writes the frames that are ready, and waits for more until at most `mostLeft` remain.
  void writeFrames(size_t mostLeft, Wait wait) {
    while (pipeline_.size() > mostLeft || pipeline_.isNextDone()) {
      const FrameToCompress& frame = pipeline_.take();
      output_->write(frame.packed.bytes().first(frame.packedBytes), wait);
      written_.push_back({static_cast<uint32_t>(frame.packedBytes), static_cast<uint32_t>(frame.contentBytes)});
    }
  }

  void stream(Encoder::Mode mode, Wait wait) {
    if (!encoder_) encoder_.emplace(zstdEncoder(), *output_);
    const size_t size = std::exchange(gathering_->contentBytes, 0);
    streamed_.packed += static_cast<uint32_t>(encoder_->encode(gathering_->content.bytes().first(size), mode, wait));
    streamed_.content += static_cast<uint32_t>(size);
  }

  std::unique_ptr<Sink> output_;
  const unsigned threads_;
  std::vector<FrameSizes> written_;
  FrameSizes streamed_{};  // the part of the current frame that flushes have written
  std::optional<StreamEncoder> encoder_;
  std::unique_ptr<FrameToCompress> gathering_ = std::make_unique<FrameToCompress>();
  Pipeline<FrameToCompress> pipeline_;
};

}  // namespace

std::unique_ptr<Sink> seekableZstdSink(std::unique_ptr<Sink> output, unsigned threads) {
  return std::make_unique<SeekableZstdSink>(std::move(output), threads);
}

}  // namespace daqio::io
