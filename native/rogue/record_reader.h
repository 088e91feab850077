// This folder reads Rogue files. The RecordReader, below, gives the records of one source, and recovery.h guesses where
// they go on after damage. The Lister (lister.h) reads the wanted records into JavaScript's blocks. batch.h splits a
// payload into sub-records, recognise.h tells Rogue files from others, and segments.h finds the files of a split run.
#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "io/error.h"
#include "io/window.h"
#include "rogue/record.h"

namespace daqio::rogue {

class Recovery;

// Whole records from one source, empty ones included. A payload lies in the window, until the next fill or seek.
class RecordReader {
 public:
  static constexpr size_t kAnyRoom = std::numeric_limits<size_t>::max();

  // With `recovers`, damage is passed over and listed for takeDamage().
  explicit RecordReader(std::unique_ptr<io::Window> window, bool recovers = false);
  // For a window that starts at a record in the middle of an input whose framing is known.
  RecordReader(std::unique_ptr<io::Window> window, Framing framing);
  RecordReader(RecordReader&&) noexcept;
  RecordReader& operator=(RecordReader&&) noexcept;
  ~RecordReader();

  io::Window& window() const { return *window_; }
  // Known once fill() has given Flow::Data.
  Framing framing() const { return framing_; }
  // The source, if it can be read at any offset.
  const io::RandomAccess* plainFile() const { return recovery_ ? nullptr : window_->source().randomAccess(); }

  // The next record, which is Flow::Data. It throws what fill() throws.
  io::Flow read(Record& record, io::Wait wait) {
    while (!take(record)) {
      if (const io::Flow flow = fill(wait); flow != io::Flow::Data) return flow;
    }
    return io::Flow::Data;
  }

  // The next record if the window holds all of it. It never reads or throws, and earlier payloads stay valid.
  bool take(Record& record) {
    if (!peek(record)) return false;
    window_->consume(framing_.recordBytes(record.header));
    return true;
  }

  // As take(), but the record stays the next one.
  bool peek(Record& record) const {
    const Bytes held = window_->bytes();
    const size_t headerBytes = framing_.headerBytes();
    if (held.size() < headerBytes || window_->offset() >= checkedEnd_) return false;
    const Header header = framing_.decode(held.data());
    if (!header.isValid() || headerBytes + header.size > held.size()) return false;
    record = {header, Bytes(held.data() + headerBytes, header.size), window_->offset()};
    return true;
  }

  // Reads until take() will succeed, which is Flow::Data. Bad data throws a DataError, and does so again if asked
  // again; a truncated end is Flow::End and an entry for takeDamage(). Under a loan, `room` is the block's size:
  // Flow::Data then also comes, with no record, when neededBytes() is more.
  io::Flow fill(io::Wait wait, size_t room = kAnyRoom);
  // The size of the next record, or of a header while that has not been read.
  size_t neededBytes() const;
  // Whether the source is known to hold all of neededBytes(), so that memory may be reserved for them.
  bool isNextAllThere() const;

  // The next record's header, once a fill() has given Flow::Data.
  Header nextHeader() const { return framing_.decode(window_->bytes().data()); }
  // Passes over the record of nextHeader() in constant memory. After Flow::Timeout, call it again before all else.
  io::Flow skip(io::Wait wait);
  bool isSkipping() const { return skippedEnd_ > 0; }
  // Skips consecutive large records, starting with that of nextHeader(), and reads only their headers. `passes` decides
  // for each record whether to skip it. Returns how many were skipped, which is 0 unless the source is a plain file.
  size_t hop(const std::function<bool(Header)>& passes);

  // After Flow::Timeout: the bytes that have come and given no record yet.
  struct Range {
    uint64_t offset, bytes;
  };
  Range unfinished() const;

  // The truncated ends and lost ranges that were met since the last call.
  std::vector<DataError> takeDamage() { return std::exchange(damage_, {}); }

 private:
  bool recognise(io::Wait wait);
  bool judge(io::Wait wait);
  void checkFormat() const;
  void checkHeader() const;
  io::Flow end(uint64_t bytesLeft);
  const std::string& name() const { return window_->source().name(); }

  std::unique_ptr<io::Window> window_;
  std::unique_ptr<Recovery> recovery_;
  Framing framing_;
  bool isRecognised_ = false;
  // Records that start before this offset have been checked by recovery, apart from their length.
  uint64_t checkedEnd_ = 0;
  uint64_t skippedStart_ = 0, skippedEnd_ = 0;
  std::vector<DataError> damage_;
};

}  // namespace daqio::rogue
