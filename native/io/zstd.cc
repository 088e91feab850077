#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <new>

#include "io/codec.h"

namespace daqio::io {
namespace {

class ZstdDecoder final : public Decoder {
 public:
  ZstdDecoder() {
    if (!context_) throw std::bad_alloc();
  }

  Problem decode(Bytes& input, MutableBytes& output) override {
    if (isBetweenFrames_ && input.empty()) return {};
    // zstd does not say how much it wrote in a call that fails. So it gets input only when it has nothing left to
    // give, and no more than it asks for, which is one block: then no undamaged block is lost with a damaged one.
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    ZSTD_inBuffer from{input.data(), mayHoldOutput_ ? 0 : std::min(input.size(), wanted_), 0};
    const size_t result = ZSTD_decompressStream(context_.get(), &to, &from);
    if (ZSTD_isError(result)) return zstdProblem(result);
    isBetweenFrames_ = result == 0;
    mayHoldOutput_ = !isBetweenFrames_ && to.pos == to.size;
    wanted_ = result > kBlockHeaderBytes ? result - kBlockHeaderBytes : 1;
    input = input.subspan(from.pos);
    output = output.subspan(to.pos);
    return {};
  }

  bool isBetweenFrames() const override { return isBetweenFrames_; }

 private:
  // zstd's hint includes the header of the block after the next.
  static constexpr size_t kBlockHeaderBytes = 3;

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  size_t wanted_ = 1;
  bool mayHoldOutput_ = false;
  bool isBetweenFrames_ = true;
};

class ZstdEncoder final : public Encoder {
 public:
  ZstdEncoder() {
    if (!context_) throw std::bad_alloc();
    ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1);
  }

  bool encode(Bytes& input, MutableBytes& output, Mode mode) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const auto directive = mode == Mode::Finish ? ZSTD_e_end : mode == Mode::Flush ? ZSTD_e_flush : ZSTD_e_continue;
    const size_t left = ZSTD_compressStream2(context_.get(), &to, &from, directive);
    if (ZSTD_isError(left)) throw std::runtime_error(std::string("zstd: ") + ZSTD_getErrorName(left));
    input = input.subspan(from.pos);
    output = output.subspan(to.pos);
    return input.empty() && (mode == Mode::Continue || left == 0);
  }

 private:
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
};

}  // namespace

Decoder::Problem zstdProblem(size_t result) {
  switch (ZSTD_getErrorCode(result)) {
    case ZSTD_error_memory_allocation:
      throw std::bad_alloc();
    case ZSTD_error_frameParameter_windowTooLarge:
      return {Fault::Limit, "the zstd data needs a window above the limit of 128 MiB; decompress it with zstd --long"};
    case ZSTD_error_checksum_wrong:
      return {Fault::Corrupt, "the zstd data is damaged (a frame fails its checksum)", Decoder::Earlier::InDoubt};
    default:
      return {Fault::Corrupt, std::string("the zstd data is damaged (") + ZSTD_getErrorName(result) + ")"};
  }
}

std::unique_ptr<Decoder> zstdDecoder() { return std::make_unique<ZstdDecoder>(); }
std::unique_ptr<Encoder> zstdEncoder() { return std::make_unique<ZstdEncoder>(); }

}  // namespace daqio::io
