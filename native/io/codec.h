#pragma once

#include <memory>
#include <string>

#include "io/bytes.h"
#include "io/error.h"

namespace daqio::io {

// Both codecs move the starts of `input` and `output` past what they have used.

class Decoder {
 public:
  struct Problem {
    Fault fault = Fault::Corrupt;
    std::string cause;  // empty if all is well
  };

  virtual ~Decoder() = default;
  virtual Problem decode(Bytes& input, MutableBytes& output) = 0;
  // Whether the input may end here: between members or frames.
  virtual bool isBetweenFrames() const = 0;
};

class Encoder {
 public:
  enum class Mode { Continue, Flush, Finish };

  virtual ~Encoder() = default;
  // True when all the input is taken and everything that `mode` asks for is out.
  virtual bool encode(Bytes& input, MutableBytes& output, Mode mode) = 0;
};

std::unique_ptr<Decoder> gzipDecoder();
std::unique_ptr<Decoder> zstdDecoder();
std::unique_ptr<Encoder> gzipEncoder();
std::unique_ptr<Encoder> zstdEncoder();

}  // namespace daqio::io
