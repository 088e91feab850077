#include "io/decompress.h"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "io/codec.h"

namespace daqio::io {
namespace {

constexpr size_t kMagicBytes = 4;
constexpr size_t kInputBytes = 128 << 10;

std::unique_ptr<Decoder> decoderFor(Compression compression) {
  return compression == Compression::Gzip ? gzipDecoder() : zstdDecoder();
}

// Also stands in front of a stream whose first bytes have not come yet, and passes it on if it proves plain.
class DecompressingSource final : public Source {
 public:
  DecompressingSource(std::unique_ptr<Source> inner, Compression compression)
      : Source(inner->name()), inner_(std::move(inner)), compression_(compression), buffer_(kInputBytes) {}

  ReadResult read(MutableBytes into, Wait wait) override {
    if (compression_ == Compression::Auto) {
      if (const Flow flow = recognise(wait); flow != Flow::Data) return {flow};
    }
    if (compression_ != Compression::None) return decode(into, wait);
    if (input_.empty()) return inner_->read(into, wait);
    const size_t count = std::min(into.size(), input_.size());
    copyBytes(into.data(), input_.first(count));
    input_ = input_.subspan(count);
    return {Flow::Data, count};
  }

  bool isStream() const override { return inner_->isStream(); }
  bool endedEarly() const override { return inner_->endedEarly() || (decoder_ && !decoder_->isBetweenFrames()); }
  Compression compression() const override {
    return compression_ == Compression::Auto ? Compression::None : compression_;
  }

 private:
  Flow recognise(Wait wait) {
    while (input_.size() < kMagicBytes) {
      const ReadResult result = inner_->read(MutableBytes(buffer_).subspan(input_.size()), wait);
      if (result.flow == Flow::End && !input_.empty()) break;
      if (result.flow != Flow::Data) return result.flow;
      input_ = Bytes(buffer_).first(input_.size() + result.bytes);
    }
    compression_ = recogniseCompression(input_);
    return Flow::Data;
  }

  ReadResult decode(MutableBytes into, Wait wait) {
    if (!decoder_) decoder_ = decoderFor(compression_);
    for (MutableBytes room = into;;) {
      if (failure_) throw *failure_;
      wait.throwIfCancelled();
      const Decoder::Problem problem = decoder_->decode(input_, room);
      const size_t made = into.size() - room.size();
      delivered_ += made;
      // What was decoded before the damage is delivered first.
      if (!problem.cause.empty()) failure_.emplace(problem.fault, name(), delivered_, problem.cause);
      if (made > 0) return {Flow::Data, made};
      if (failure_ || !input_.empty()) continue;
      const ReadResult result = inner_->read(buffer_, wait);
      if (result.flow != Flow::Data) return result;
      input_ = Bytes(buffer_).first(result.bytes);
    }
  }

  std::unique_ptr<Source> inner_;
  Compression compression_;
  std::unique_ptr<Decoder> decoder_;
  std::vector<uint8_t> buffer_;
  Bytes input_;  // the unused part of buffer_
  uint64_t delivered_ = 0;
  std::optional<DataError> failure_;
};

}  // namespace

Compression recogniseCompression(Bytes start) {
  if (start.size() < kMagicBytes) return Compression::None;
  const auto magic = load<uint32_t>(start.data());
  constexpr uint32_t kZstdFrame = 0xFD2FB528, kZstdSkippableFrame = 0x184D2A50, kGzipDeflate = 0x088B1F;
  if (magic == kZstdFrame || (magic & ~0xFu) == kZstdSkippableFrame) return Compression::Zstd;
  if ((magic & 0xE0FFFFFF) != kGzipDeflate) return Compression::None;
  std::array<uint8_t, kCompressionProbeBytes> output;
  MutableBytes room = output;
  start = start.first(std::min(start.size(), kCompressionProbeBytes));
  const bool decodes = gzipDecoder()->decode(start, room).cause.empty();
  return decodes || output.size() - room.size() >= 64 ? Compression::Gzip : Compression::None;
}

std::unique_ptr<Source> decompressed(std::unique_ptr<Source> source, Compression compression) {
  if (const RandomAccess* file = source->randomAccess(); file && compression == Compression::Auto) {
    std::array<uint8_t, kCompressionProbeBytes> start;
    const size_t size = file->readAt(0, start);
    // A file that is still empty is told apart when it has grown.
    if (size >= kMagicBytes) compression = recogniseCompression(Bytes(start).first(size));
  }
  if (compression == Compression::None) return source;
  return std::make_unique<DecompressingSource>(std::move(source), compression);
}

}  // namespace daqio::io
