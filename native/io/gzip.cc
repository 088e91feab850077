#include <zlib.h>

#include <algorithm>
#include <climits>
#include <new>

#include "io/codec.h"

namespace daqio::io {
namespace {

constexpr int kGzipWindowBits = 16 + MAX_WBITS;

int step(z_stream& stream, int (*call)(z_streamp, int), int flush, Bytes& input, MutableBytes& output) {
  const auto inputSize = static_cast<uInt>(std::min<size_t>(input.size(), UINT_MAX));
  const auto outputSize = static_cast<uInt>(std::min<size_t>(output.size(), UINT_MAX));
  stream.next_in = const_cast<Bytef*>(input.data());
  stream.avail_in = inputSize;
  stream.next_out = output.data();
  stream.avail_out = outputSize;
  const int result = call(&stream, flush);
  input = input.subspan(inputSize - stream.avail_in);
  output = output.subspan(outputSize - stream.avail_out);
  return result;
}

class GzipDecoder final : public Decoder {
 public:
  GzipDecoder() {
    if (inflateInit2(&stream_, kGzipWindowBits) != Z_OK) throw std::bad_alloc();
  }
  GzipDecoder(const GzipDecoder&) = delete;
  ~GzipDecoder() override { inflateEnd(&stream_); }

  Problem decode(Bytes& input, MutableBytes& output) override {
    if (isBetweenMembers_) {
      // Tapes pad with zeros, and gzip ignores them.
      while (!input.empty() && input[0] == 0) input = input.subspan(1);
      if (input.empty()) return {};
      inflateReset(&stream_);
    }
    const int result = step(stream_, inflate, Z_NO_FLUSH, input, output);
    isBetweenMembers_ = result == Z_STREAM_END;
    if (result == Z_OK || result == Z_STREAM_END || result == Z_BUF_ERROR) return {};
    if (result == Z_MEM_ERROR) throw std::bad_alloc();
    const std::string detail = stream_.msg ? stream_.msg : "no detail";
    const bool failedChecksum = detail == "incorrect data check" || detail == "incorrect length check";
    return {Fault::Corrupt, "the gzip data is damaged (" + detail + ")",
            failedChecksum ? Earlier::InDoubt : Earlier::Unverified};
  }

  bool isBetweenFrames() const override { return isBetweenMembers_; }

 private:
  z_stream stream_{};
  bool isBetweenMembers_ = true;
};

class GzipEncoder final : public Encoder {
 public:
  GzipEncoder() {
    // On noisy samples the higher levels are several times slower and gain a few per cent.
    if (deflateInit2(&stream_, 1, Z_DEFLATED, kGzipWindowBits, 8, Z_DEFAULT_STRATEGY) != Z_OK) throw std::bad_alloc();
  }
  GzipEncoder(const GzipEncoder&) = delete;
  ~GzipEncoder() override { deflateEnd(&stream_); }

  bool encode(Bytes& input, MutableBytes& output, Mode mode) override {
    const int flush = mode == Mode::Finish ? Z_FINISH : mode == Mode::Flush ? Z_SYNC_FLUSH : Z_NO_FLUSH;
    const int result = step(stream_, deflate, flush, input, output);
    if (result == Z_STREAM_END) deflateReset(&stream_);
    return mode == Mode::Finish ? result == Z_STREAM_END : input.empty() && !output.empty();
  }

 private:
  z_stream stream_{};
};

}  // namespace

std::unique_ptr<Decoder> gzipDecoder() { return std::make_unique<GzipDecoder>(); }
std::unique_ptr<Encoder> gzipEncoder() { return std::make_unique<GzipEncoder>(); }

}  // namespace daqio::io
