#pragma once

#include <memory>
#include <string>

#include "io/error.h"
#include "io/source.h"

namespace daqio::io {

// Compressed data is a series of frames, each of which can be decoded alone. "Frame" is zstd's word; gzip says member,
// and bzip2 and xz say stream. Decoders and encoders move the starts of `input` and `output` past what they have used.

class Decoder {
 public:
  // What a problem means for the bytes that the frame has given so far.
  enum class Earlier { Verified, Unverified, InDoubt };

  struct Problem {
    Fault fault = Fault::Corrupt;
    std::string cause;  // empty if all is well
    Earlier earlier = Earlier::Unverified;
  };

  virtual ~Decoder() = default;
  // Stops at the end of a frame. After a problem the decoder cannot be used again.
  virtual Problem decode(Bytes& input, MutableBytes& output) = 0;
  // Whether the input may end here.
  virtual bool isBetweenFrames() const = 0;
};

class Encoder {
 public:
  // Flush makes all input so far decodable. Finish ends the frame, and further input starts a new one.
  enum class Mode { Continue, Flush, Finish };

  virtual ~Encoder() = default;
  // True when all the input is taken and everything that `mode` asks for is out.
  virtual bool encode(Bytes& input, MutableBytes& output, Mode mode) = 0;
};

std::unique_ptr<Decoder> gzipDecoder();
std::unique_ptr<Decoder> zstdDecoder();
// These two throw a SystemError that names `path` if the system lacks their library.
std::unique_ptr<Decoder> bzip2Decoder(const std::string& path);
std::unique_ptr<Decoder> xzDecoder(const std::string& path);

std::unique_ptr<Encoder> gzipEncoder();
std::unique_ptr<Encoder> zstdEncoder();

// The problem for a result of zstd's for which ZSTD_isError holds.
Decoder::Problem zstdProblem(size_t result);

}  // namespace daqio::io
