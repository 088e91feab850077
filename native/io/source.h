#pragma once

#include <memory>
#include <string>
#include <utility>

#include "io/bytes.h"
#include "io/peer.h"
#include "io/wait.h"

namespace daqio::io {

enum class Compression { Auto, None, Gzip, Zstd };

// Neither End nor Timeout is final: a later read sees what has come since.
enum class Flow { Data, End, Timeout };

struct ReadResult {
  Flow flow;
  size_t bytes = 0;  // more than 0 exactly with Flow::Data
};

// What a plain file or memory offers beyond reading in order.
class RandomAccess {
 public:
  virtual uint64_t size() const = 0;
  // Fills `into`, or less only at the end. Any thread may call it.
  virtual size_t readAt(uint64_t offset, MutableBytes into) const = 0;
  // Sets where Source::read goes on.
  virtual void seek(uint64_t offset) = 0;

 protected:
  ~RandomAccess() = default;
};

// Bytes in order. Reads throw SystemError, Cancelled, or DataError for bad compressed data.
class Source {
 public:
  explicit Source(std::string name) : name_(std::move(name)) {}
  virtual ~Source() = default;

  // Reads what is there, up to the size of `into` (not 0), and waits only if nothing is.
  virtual ReadResult read(MutableBytes into, Wait wait) = 0;
  // A pipe or a socket: it has no length, and its end is final.
  virtual bool isStream() const { return false; }
  virtual RandomAccess* randomAccess() { return nullptr; }
  // After Flow::End: the compressed data or the connection broke off, wherever in the content that was.
  virtual bool endedEarly() const { return false; }
  virtual Compression compression() const { return Compression::None; }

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
