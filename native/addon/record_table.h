#pragma once

#include <new>
#include <span>

#include "fcio/dead_time.h"
#include "fcio/run_clock.h"
#include "io/bytes.h"

namespace daqio::addon {

// Writes the table of decoded headers and offsets that JavaScript's getters read. It is a Header, and then for each
// record an Entry and its details. lib/native/fcio.ts declares the same layout, and layouts.cc lets a test compare
// them.
class RecordTable {
 public:
  struct Header {
    double blockOffset;    // in the input
    double skippedBefore;  // the bytes skipped before the block
  };

  struct Entry {
    int32_t tag;
    uint32_t words;  // with the details
    uint32_t start, size;
    uint32_t stream;
    uint32_t skipped;  // since the block's start, this record included
    int32_t type;
    float pulser;
    int32_t eventnumber;
    uint32_t traceCount;
    fcio::Frame timeoffset, timestamp, deadregion;
    uint32_t listOffset, rowsOffset, rowStride;
    uint32_t deadTimeCount;  // 0 if not tracked, and 1 if all traces share theirs
    int64_t fpgaTime, unixTime;
    // Details: that many DeadTimes; then the frames' offsets and sizes, or a Config's values; then an Elapsed, if asked
    // for.
  };

  static constexpr size_t kMaxEntryBytes = sizeof(Entry) + fcio::kMaxChannels * (sizeof(fcio::DeadTimes) + 4) + 128;
  static constexpr size_t kLeastBytes = sizeof(Header) + kMaxEntryBytes;

  // Throws std::invalid_argument for memory that is too small, or not aligned for 64-bit values.
  explicit RecordTable(MutableBytes memory);

  bool isEmpty() const { return used_ == sizeof(Header); }
  bool hasRoom() const { return used_ + kMaxEntryBytes <= memory_.size(); }

  // `bytes` are the record's, which start at `start` in the block.
  void add(const fcio::Record& record, const uint8_t* bytes, uint32_t start, uint32_t stream,
           const fcio::Config* config, const fcio::DeadTime* deadTime, const fcio::Elapsed* elapsed = nullptr) {
    uint8_t* const entry = &memory_[used_];
    used_ += sizeof(Entry);
    skipped_ += record.skippedBytes;
    uint32_t deadTimeCount = 0;
    if (deadTime && deadTime->isUniform()) [[likely]] {
      append(deadTime->of(0));
      deadTimeCount = 1;
    } else if (deadTime) {
      deadTimeCount = appendDeadTimes(record, bytes, *config, *deadTime);
    }
    if (!fcio::isEvent(record.tag)) appendDetails(record);
    if (record.isEarlier && fcio::isEvent(record.tag)) [[unlikely]]
      appendTraceList(record);
    if (elapsed) append(*elapsed);
    const auto words = static_cast<uint32_t>(memory_.data() + used_ - entry) / 4;
    // The entry is built in place. Copying it from the stack would stall the processor on the small stores that built
    // it.
    new (entry) Entry{record.tag,
                      words,
                      start,
                      record.size,
                      stream,
                      skipped_,
                      record.type,
                      record.pulser,
                      record.eventnumber,
                      record.traceCount,
                      record.timeoffset,
                      record.timestamp,
                      record.deadregion,
                      record.listOffset,
                      record.rowsOffset,
                      record.tag < 0 ? record.earlierPacketCount() : record.rowStride,
                      deadTimeCount,
                      record.timing.now,
                      record.unixTime};
  }

  // Returns the table's size in bytes.
  size_t finish(Header header);

 private:
  template <class T>
  void append(T value) {
    new (&memory_[used_]) T(value);
    used_ += sizeof value;
  }

  uint32_t appendDeadTimes(const fcio::Record& record, const uint8_t* bytes, const fcio::Config& config,
                           const fcio::DeadTime& deadTime);
  void appendDetails(const fcio::Record& record);
  // For the earlier ORCA packets, which hold no trace list. It follows the dead times, a word for each trace.
  void appendTraceList(const fcio::Record& record);

  MutableBytes memory_;
  size_t used_ = sizeof(Header);
  uint32_t skipped_ = 0;
};

// A Config as JavaScript takes it: the eleven values in the order of the file, and then the tracemap.
std::vector<int32_t> configWords(const fcio::Config& config);

}  // namespace daqio::addon
