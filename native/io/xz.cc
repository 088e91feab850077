#include <new>

#include "io/codec.h"
#include "io/system_library.h"

namespace daqio::io {
namespace {

// The binary interface of liblzma 5, declared here so that the build needs no header.
struct XzStream {
  const uint8_t* input;
  size_t inputSize;
  uint64_t totalIn;
  uint8_t* output;
  size_t outputSize;
  uint64_t totalOut;
  uint64_t privateFields[16];  // more than the library uses; they must start as zeros
};

struct XzLibrary {
  static constexpr int kOk = 0, kStreamEnd = 1, kOutOfMemory = 5, kOverMemoryLimit = 6, kNoProgress = 10;
  static constexpr int kRun = 0;

  explicit XzLibrary(const std::string& path) {
    const SystemLibrary library({"xz",
                                 "DAQIO_LIBLZMA",
                                 {"liblzma.5.dylib", "liblzma.so.5"},
                                 "the package liblzma5 (Debian, Ubuntu), xz-libs (Red Hat) or xz (conda)"},
                                path);
    library.find("lzma_stream_decoder", begin);
    library.find("lzma_code", code);
    library.find("lzma_end", end);
  }

  int (*begin)(XzStream*, uint64_t memoryLimit, uint32_t flags);
  int (*code)(XzStream*, int action);
  void (*end)(XzStream*);
};

class XzDecoder final : public Decoder {
 public:
  explicit XzDecoder(const XzLibrary& library) : library_(library) {}
  XzDecoder(const XzDecoder&) = delete;
  ~XzDecoder() override { library_.end(&stream_); }

  Problem decode(Bytes& input, MutableBytes& output) override {
    if (isBetweenStreams_) {
      // The format allows zeros between streams.
      while (!input.empty() && input[0] == 0) input = input.subspan(1);
      if (input.empty()) return {};
      if (library_.begin(&stream_, kMemoryLimit, 0) != XzLibrary::kOk) throw std::bad_alloc();
    }
    stream_.input = input.data();
    stream_.inputSize = input.size();
    stream_.output = output.data();
    stream_.outputSize = output.size();
    const int result = library_.code(&stream_, XzLibrary::kRun);
    input = input.last(stream_.inputSize);
    output = output.last(stream_.outputSize);
    isBetweenStreams_ = result == XzLibrary::kStreamEnd;
    if (isBetweenStreams_ || result == XzLibrary::kOk || result == XzLibrary::kNoProgress) return {};
    if (result == XzLibrary::kOutOfMemory) throw std::bad_alloc();
    if (result == XzLibrary::kOverMemoryLimit) {
      return {Fault::Limit, "the xz data needs more memory than the limit of 512 MiB; decompress it with xz"};
    }
    // The library has one result for data that does not decode and for a failed checksum.
    return {Fault::Corrupt, "the xz data is damaged", Earlier::InDoubt};
  }

  bool isBetweenFrames() const override { return isBetweenStreams_; }

 private:
  // The highest preset, xz -9, needs 65 MiB.
  static constexpr uint64_t kMemoryLimit = 512 << 20;

  const XzLibrary& library_;
  XzStream stream_{};
  bool isBetweenStreams_ = true;
};

}  // namespace

std::unique_ptr<Decoder> xzDecoder(const std::string& path) {
  static const XzLibrary library(path);
  return std::make_unique<XzDecoder>(library);
}

}  // namespace daqio::io
