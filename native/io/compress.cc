#include <vector>

#include "io/codec.h"
#include "io/sink.h"

namespace daqio::io {
namespace {

class CompressingSink final : public Sink {
 public:
  CompressingSink(std::unique_ptr<Sink> inner, std::unique_ptr<Encoder> encoder)
      : inner_(std::move(inner)), encoder_(std::move(encoder)), buffer_(256 << 10) {}

  void write(Bytes bytes, Wait wait) override { encode(bytes, Encoder::Mode::Continue, wait); }

  void flush(Wait wait) override {
    encode({}, Encoder::Mode::Flush, wait);
    inner_->flush(wait);
  }

  void close(Wait wait) override {
    encode({}, Encoder::Mode::Finish, wait);
    inner_->close(wait);
  }

  bool isLive() const override { return inner_->isLive(); }

 private:
  void encode(Bytes bytes, Encoder::Mode mode, Wait wait) {
    for (bool isDone = false; !isDone;) {
      MutableBytes room = buffer_;
      isDone = encoder_->encode(bytes, room, mode);
      inner_->write(Bytes(buffer_).first(buffer_.size() - room.size()), wait);
    }
  }

  std::unique_ptr<Sink> inner_;
  std::unique_ptr<Encoder> encoder_;
  std::vector<uint8_t> buffer_;
};

}  // namespace

std::unique_ptr<Sink> compressed(std::unique_ptr<Sink> sink, Compression compression, unsigned) {
  if (compression != Compression::Gzip && compression != Compression::Zstd) return sink;
  return std::make_unique<CompressingSink>(std::move(sink),
                                           compression == Compression::Gzip ? gzipEncoder() : zstdEncoder());
}

}  // namespace daqio::io
