#include "io/compress.h"

namespace daqio::io {
namespace {

class GzipSink final : public Sink {
 public:
  explicit GzipSink(std::unique_ptr<Sink> output) : output_(std::move(output)), encoder_(gzipEncoder(), *output_) {}

  void write(Bytes bytes, Wait wait) override {
    if (bytes.empty()) return;
    isInMember_ = true;
    encoder_.encode(bytes, Encoder::Mode::Continue, wait);
  }

  void flush(Wait wait) override {
    if (isInMember_) encoder_.encode({}, Encoder::Mode::Flush, wait);
    output_->flush(wait);
  }

  void settle(Wait wait) override {
    if (std::exchange(isInMember_, false)) encoder_.encode({}, Encoder::Mode::Finish, wait);
    output_->flush(wait);
  }

  void close(Wait wait) override {
    settle(wait);
    output_->close(wait);
  }

  bool isLive() const override { return output_->isLive(); }
  bool holdsBytesBack() const override { return true; }

 private:
  std::unique_ptr<Sink> output_;
  StreamEncoder encoder_;
  bool isInMember_ = true;  // even a file with no content needs one member
};

}  // namespace

std::unique_ptr<Sink> compressed(std::unique_ptr<Sink> sink, Compression compression, unsigned threads) {
  switch (compression) {
    case Compression::Gzip:
      return std::make_unique<GzipSink>(std::move(sink));
    case Compression::Zstd:
      return seekableZstdSink(std::move(sink), threads);
    case Compression::Bzip2:
    case Compression::Xz:
      throw std::invalid_argument("bzip2 and xz can only be read");
    case Compression::Auto:
    case Compression::None:
      break;
  }
  return sink;
}

}  // namespace daqio::io
