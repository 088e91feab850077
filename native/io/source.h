// native/io moves bytes, and knows nothing of records. A Source gives the bytes of a file, a pipe, a socket or a block
// of memory in order, and a Sink (sink.h) takes them. Compression is a Source or a Sink that wraps another one
// (decompress.h, compress.cc), so parsers never see it. A Window (window.h) keeps the bytes that a parser has not
// consumed yet in one piece. Every call that can block takes a Wait (wait.h), which holds a timeout and a cancel flag.
#pragma once

#include <memory>
#include <string>
#include <utility>

#include "io/bytes.h"
#include "io/peer.h"
#include "io/wait.h"

namespace daqio::io {

class Gaps;

// Bzip2 and Xz can only be read.
enum class Compression { Auto, None, Gzip, Zstd, Bzip2, Xz };

// As a number of threads: one for each core that the process may use.
constexpr unsigned kAllCores = 0;

// The cause of the error for a source that endedEarly(), where no record is truncated to show it.
constexpr const char* kEndedEarly =
    "the input breaks off after a whole record: the file shrank while it was read, or the compressed data or the "
    "connection ends early";

// Neither End nor Timeout is final: a later read sees what has come since.
enum class Flow { Data, End, Timeout };

struct ReadResult {
  Flow flow;
  size_t bytes = 0;  // more than 0 exactly with Flow::Data
};

// Reading at any offset. For compressed data, offsets and sizes count decompressed bytes.
class RandomAccess {
 public:
  virtual uint64_t size() const = 0;
  // Fills `into`, or less only at the end. Any thread may call it.
  virtual size_t readAt(uint64_t offset, MutableBytes into) const = 0;
  // Sets where Source::read goes on.
  virtual void seek(uint64_t offset) = 0;
  // Whether the file has turned out shorter than it was when it was opened. Any thread may call it.
  virtual bool hasShrunk() const { return false; }

 protected:
  ~RandomAccess() = default;
};

// Bytes in order. Reads throw SystemError, Cancelled, or DataError for damaged compressed data. A source may pass from
// one thread to another, but only one may use it at a time.
class Source {
 public:
  explicit Source(std::string name) : name_(std::move(name)) {}
  virtual ~Source() = default;

  // Reads what is there, up to the size of `into` (not 0), and waits only if nothing is.
  virtual ReadResult read(MutableBytes into, Wait wait) = 0;
  // A pipe or a socket: it has no length, and its end is final.
  virtual bool isStream() const { return false; }
  // Only an uncompressed file or memory has this. A read at any offset is then as cheap as a read in order.
  virtual RandomAccess* randomAccess() { return nullptr; }
  // The same, or else access to a zstd file of small frames, where a read at a new place decompresses a frame and may
  // throw DataError. Use it to seek, and read() to go through the data. The first call may read the frames' headers.
  virtual RandomAccess* seekable() { return randomAccess(); }
  // After Flow::End: the file shrank, or the compressed data or the connection broke off.
  virtual bool endedEarly() const { return false; }
  virtual Compression compression() const { return Compression::None; }

  // How many threads may decompress, the caller's included. The default is kAllCores. No thread starts before the
  // first MiB has been read, so it is enough to call this after a look at the first bytes.
  virtual void setThreads(unsigned) {}
  // For recovery. From now on, read() gives filler in place of damaged compressed data and goes on at the next frame.
  // The result lists the filled ranges (gaps.h), and is null for a source that cannot have any.
  virtual std::shared_ptr<const Gaps> fillGaps() { return nullptr; }

  const std::string& name() const { return name_; }

 private:
  std::string name_;
};

// Opens any peer for reading; `wait` bounds connecting. Compression::Auto goes by content.
std::unique_ptr<Source> openSource(const Peer& peer, Compression compression, Wait wait);

// The source itself if it is not compressed.
std::unique_ptr<Source> decompressed(std::unique_ptr<Source> source, Compression compression);

// Reads `bytes`, which `owner` or else the caller keeps alive.
std::unique_ptr<Source> memorySource(Bytes bytes, std::string name, std::shared_ptr<const void> owner = nullptr);

}  // namespace daqio::io
