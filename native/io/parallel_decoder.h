#pragma once

#include <optional>

#include "io/codec.h"
#include "io/workers.h"

namespace daqio::io {

// Decompresses the frames of a zstd file on several threads, ahead of their reader. It gives a frame's content only
// after the frame has passed its checksum.
class ParallelDecoder {
 public:
  explicit ParallelDecoder(const RandomAccess& file);
  ~ParallelDecoder();

  // Consecutive frames. There are none if the next frame has to be decoded as a stream: it is too large to hold, or
  // the file ends inside it, or it is damaged and large enough that its undamaged start is worth keeping.
  struct Frames {
    Bytes content;  // valid until the next call
    uint64_t packedBytes = 0;
    Decoder::Problem problem;  // of the frame that follows these
  };

  // `offset` is the start of a frame in the file.
  Frames decode(uint64_t offset, unsigned threads);

 private:
  struct Batch;

  bool submitBatch(unsigned threads);

  const RandomAccess& file_;
  uint64_t takenTo_ = 0, submittedTo_ = 0;  // offsets in the file
  uint64_t submittedBytes_ = 0;             // the memory of the batches in the pipeline
  bool isAtObstacle_ = false;               // the frame at submittedTo_ cannot be part of a batch
  Pipeline<Batch> pipeline_;
};

}  // namespace daqio::io
