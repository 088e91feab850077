#pragma once

#include <array>
#include <optional>

#include "rogue/batch.h"
#include "rogue/record_reader.h"

namespace daqio::rogue {

constexpr uint32_t kMaxConfigBytes = 16 << 20;

enum class Role : uint8_t { Unwanted, Data, Config };

struct ListerSettings {
  std::array<Role, 256> roles{};  // by channel
  bool isBatched = false;
  std::optional<Layout> layout;  // If this is empty, the layout is recognised from the payload.
  bool recovers = false;
};

// A record or a sub-record. lib/native/rogue.ts declares the same layout.
struct Entry {
  Header header;
  uint32_t start;  // Where the record's payload starts in the block.
  uint32_t count;  // The data records since the block's start, including this one. It is 0 for a config record.
  uint32_t partStart, partSize;
  uint8_t tdest, fUser, lUser, width;
};

enum class ListStatus { Progress, End, Timeout, Starved, WantsRoom, Arrived };

struct Listing {
  std::span<Entry> table;
  size_t length = 0;
  size_t wantedBlockBytes = 0, wantedEntries = 0;  // with ListStatus::WantsRoom
  size_t preloadedBytes = 0;                       // given by the caller: see io::Window::Loan
};

// Reads the wanted records of one source into the caller's blocks, and lists them. It counts every data record.
class Lister {
 public:
  Lister(std::unique_ptr<io::Window> window, const ListerSettings& selection);

  // The block then starts with the byte that was at offset() before the call.
  ListStatus list(MutableBytes block, Listing& listing, bool mayRead, io::Wait wait);

  // Goes on at a record's start in a plain file, with `count` data records before it.
  void resume(uint64_t offset, uint64_t count);
  // Lists only config records until `count` data records have been passed, and then gives ListStatus::Arrived.
  void passTo(uint64_t count) { goal_ = count; }

  uint64_t offset() const { return reader_.window().offset(); }
  uint64_t count() const { return count_; }
  // Whether reading can start in the middle of the file. With recovery it cannot, because recovery learns from the
  // earlier records and would give other results.
  bool isResumable() const { return !selection_.recovers && window().source().seekable() && !reader_.isSkipping(); }
  size_t headerBytes() const { return reader_.framing().headerBytes(); }
  bool isSeeking() const { return goal_.has_value(); }
  io::Window& window() const { return reader_.window(); }
  const io::RandomAccess* plainFile() const { return reader_.plainFile(); }
  RecordReader::Range unfinished() const { return reader_.unfinished(); }
  bool isStream() const { return source().isStream(); }
  bool hasDamage() const { return !damage_.empty(); }
  // What was lost after the records listed so far.
  std::vector<DataError> takeDamage() { return std::exchange(damage_, {}); }

 private:
  ListStatus listOnLoan(MutableBytes block, Listing& listing, bool mayRead, io::Wait wait);
  ListStatus listHeld(const uint8_t* block, Listing& listing);
  bool listBatch(const Record& record, Entry entry, Listing& listing);
  ListStatus read(io::Wait wait, size_t room);
  io::Flow readOrSkip(io::Wait wait, size_t room);
  io::Flow skip(io::Wait wait);
  bool isUnwanted(Header header) const;
  void pass(Header header, uint64_t offset);
  size_t loanBytes(size_t blockBytes) const;
  size_t bestBlockBytes() const;
  const io::Source& source() const { return reader_.window().source(); }

  RecordReader reader_;
  ListerSettings selection_;
  Batch batch_;
  uint64_t count_ = 0;
  std::optional<uint64_t> goal_;
  Record skipped_{};
  std::vector<DataError> damage_;
};

}  // namespace daqio::rogue
