// Recognises compression by content, and wraps a source in the Decompressor for it.
#include "io/decompress.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "io/seekable_content.h"
#include "io/zstd_frames.h"

namespace daqio::io {
namespace {

constexpr size_t kMagicBytes = 4;

// Lets the first bytes of a source be looked at before they are read.
class PeekedSource final : public Source {
 public:
  explicit PeekedSource(std::unique_ptr<Source> inner) : Source(inner->name()), inner_(std::move(inner)) {}

  // Waits until start() holds a magic number's worth of bytes, or all of a shorter input.
  Flow peek(Wait wait) {
    while (start_.size() < kMagicBytes) {
      const ReadResult result = inner_->read(MutableBytes(buffer_).subspan(start_.size()), wait);
      if (result.flow == Flow::End && !start_.empty()) break;
      if (result.flow != Flow::Data) return result.flow;
      start_ = Bytes(buffer_).first(start_.size() + result.bytes);
    }
    return Flow::Data;
  }
  Bytes start() const { return start_; }

  ReadResult read(MutableBytes into, Wait wait) override {
    if (start_.empty()) return inner_->read(into, wait);
    const size_t count = std::min(into.size(), start_.size());
    copyBytes(into.data(), start_.first(count));
    start_ = start_.subspan(count);
    return {Flow::Data, count};
  }

  bool isStream() const override { return inner_->isStream(); }
  bool endedEarly() const override { return inner_->endedEarly(); }

 private:
  std::unique_ptr<Source> inner_;
  // A pipe's first read fits, so that a reader's first look at the data sees all that has come.
  std::array<uint8_t, 64 << 10> buffer_;
  Bytes start_;  // the part of buffer_ that has not been read
};

// With Compression::Auto, it stands in front of an input whose first bytes have not come yet, and passes that input on
// if it proves to be uncompressed.
class DecompressingSource final : public Source {
 public:
  DecompressingSource(std::unique_ptr<Source> inner, Compression compression)
      : Source(inner->name()), inner_(std::move(inner)) {
    if (compression != Compression::Auto) {
      decompressAs(compression);
      return;
    }
    auto peeked = std::make_unique<PeekedSource>(std::move(inner_));
    undecided_ = peeked.get();
    inner_ = std::move(peeked);
  }

  ReadResult read(MutableBytes into, Wait wait) override {
    if (undecided_) {
      if (const Flow flow = undecided_->peek(wait); flow != Flow::Data) return {flow};
      decompressAs(recogniseCompression(undecided_->start()));
      undecided_ = nullptr;
    }
    return decompressor_ ? decompressor_->read(into, wait) : inner_->read(into, wait);
  }

  bool isStream() const override { return inner_->isStream(); }
  bool endedEarly() const override { return decompressor_ ? decompressor_->endedEarly() : inner_->endedEarly(); }
  Compression compression() const override { return compression_; }

  RandomAccess* seekable() override {
    // Filler may differ in size from what it replaces, so offsets after it cannot be found again.
    if (!index_ || gaps_) return nullptr;
    // To seek in a large frame means to decompress it from its start.
    if (!std::exchange(hasLookedAtFrames_, true) &&
        FrameFinder(*inner_->randomAccess()).frameAt(0).state != ZstdFrame::State::TooLarge) {
      content_.emplace(*inner_, *index_, *decompressor_, threads_);
    }
    return content_ ? &*content_ : nullptr;
  }

  void setThreads(unsigned threads) override {
    threads_ = threads;
    if (decompressor_) decompressor_->setThreads(threads);
  }

  std::shared_ptr<const Gaps> fillGaps() override {
    if (!gaps_ && (decompressor_ || undecided_)) gaps_ = std::make_shared<Gaps>();
    if (decompressor_) decompressor_->fillGaps(gaps_.get());
    return gaps_;
  }

 private:
  void decompressAs(Compression compression) {
    if (compression == Compression::None) return;
    if (compression == Compression::Zstd && inner_->randomAccess()) index_.emplace(*inner_->randomAccess());
    decompressor_.emplace(*inner_, compression, index_ ? &*index_ : nullptr);
    decompressor_->setThreads(threads_);
    decompressor_->fillGaps(gaps_.get());
    compression_ = compression;
  }

  std::unique_ptr<Source> inner_;
  PeekedSource* undecided_ = nullptr;  // inner_, until the compression is known
  Compression compression_ = Compression::None;
  unsigned threads_ = kAllCores;
  std::shared_ptr<Gaps> gaps_;
  std::optional<FrameIndex> index_;
  std::optional<Decompressor> decompressor_;
  bool hasLookedAtFrames_ = false;
  std::optional<SeekableContent> content_;
};

// Whether the bytes that there are agree with the start of `expected`.
bool couldStartWith(Bytes bytes, std::string_view expected) {
  const size_t count = std::min(bytes.size(), expected.size());
  return expected.starts_with(std::string_view(reinterpret_cast<const char*>(bytes.data()), count));
}

bool startsToInflate(Bytes start) {
  std::array<uint8_t, kCompressionProbeBytes> output;
  MutableBytes room = output;
  start = start.first(std::min(start.size(), kCompressionProbeBytes));
  const bool decodes = gzipDecoder()->decode(start, room).cause.empty();
  return decodes || output.size() - room.size() >= 64;
}

}  // namespace

Compression recogniseCompression(Bytes start) {
  using namespace std::string_view_literals;
  if (start.size() < kMagicBytes) return Compression::None;
  const auto magic = load<uint32_t>(start.data());
  const Bytes rest = start.subspan(kMagicBytes);
  constexpr uint32_t kZstdFrame = 0xFD2FB528, kZstdSkippableFrame = 0x184D2A50, kGzipDeflate = 0x088B1F;
  constexpr uint32_t kBzip2 = 0x685A42, kXz = 0x587A37FD;
  if (magic == kZstdFrame || (magic & ~0xFu) == kZstdSkippableFrame) return Compression::Zstd;
  if ((magic & 0xE0FFFFFF) == kGzipDeflate && startsToInflate(start)) return Compression::Gzip;
  if (magic == kXz && couldStartWith(rest, "Z\0"sv)) return Compression::Xz;
  // The level follows bzip2's magic number, and then the mark of a block or, if there is no content, of the end.
  const bool isBzip2 = (magic & 0xFFFFFF) == kBzip2 && start[3] >= '1' && start[3] <= '9' &&
                       (couldStartWith(rest, "1AY&SY"sv) || couldStartWith(rest, "\x17rE8P\x90"sv));
  return isBzip2 ? Compression::Bzip2 : Compression::None;
}

std::unique_ptr<Source> decompressed(std::unique_ptr<Source> source, Compression compression) {
  if (const RandomAccess* file = source->randomAccess(); file && compression == Compression::Auto) {
    std::array<uint8_t, kCompressionProbeBytes> start;
    const size_t size = file->readAt(0, start);
    // A file that is still empty is recognised when it has grown.
    if (size >= kMagicBytes) compression = recogniseCompression(Bytes(start).first(size));
  }
  if (compression == Compression::None) return source;
  return std::make_unique<DecompressingSource>(std::move(source), compression);
}

}  // namespace daqio::io
