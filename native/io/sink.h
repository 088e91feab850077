#pragma once

#include <memory>

#include "io/source.h"

namespace daqio::io {

// Takes bytes in order, with no buffer of its own unless it compresses. Calls throw SystemError or Cancelled.
class Sink {
 public:
  virtual ~Sink() = default;

  // Writes all of `bytes`. A slow reader holds it back; only a timeout above 0 ends that, with ETIMEDOUT.
  virtual void write(Bytes bytes, Wait wait) = 0;
  // Makes all that was written visible to a reader.
  virtual void flush(Wait wait) = 0;
  // As flush(), and also ends the compressed frame, so that the output is valid if nothing more is ever written.
  virtual void settle(Wait wait) { flush(wait); }
  // Reports what the destructor cannot. No call may follow.
  virtual void close(Wait wait) = 0;
  // Whether someone may be waiting at the other end: a pipe, a socket or a locked file.
  virtual bool isLive() const = 0;
  // Whether bytes that were written may stay in this sink until flush().
  virtual bool holdsBytesBack() const { return false; }
};

struct SinkOptions {
  Compression compression = Compression::None;  // Auto goes by the endings .gz and .zst
  bool overwrite = true;                        // otherwise an existing file is EEXIST
  unsigned threads = kAllCores;                 // how many may compress zstd, the caller's included
};

// Opens any peer for writing, and empties a file; `wait` bounds connecting. A file that a Source of this
// process has not read to its end is refused with EBUSY.
std::unique_ptr<Sink> openSink(const Peer& peer, SinkOptions options, Wait wait);

std::unique_ptr<Sink> compressed(std::unique_ptr<Sink> sink, Compression compression, unsigned threads = kAllCores);

}  // namespace daqio::io
