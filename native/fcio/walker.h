#pragma once

#include "fcio/reader.h"

namespace daqio::fcio {

// A Reader that leaves large records of a plain file on the disk, and reads only the parts that are asked for.
class Walker {
 public:
  static constexpr uint32_t kNeverLarge = std::numeric_limits<uint32_t>::max();
  // For records of this size and larger, skipping the samples is faster than reading them.
  static constexpr uint32_t kLargeForHeaders = 32 << 10;

  // Reads any source, with every record held whole.
  Walker(std::unique_ptr<io::Window> window, DecoderOptions options) : reader_(std::move(window), options) {}
  // Reads `file` from where `from` is, with a position of its own. Records above `largeBytes` stay on the disk.
  Walker(const io::RandomAccess& file, const Decoder& from, uint32_t largeBytes);

  Outcome next(Record& record, io::Wait wait) {
    if (smallBytesLeft_ <= 0 && reader_.nextHeld(record)) [[likely]] {
      isHeld_ = true;
      return Outcome::Record;
    }
    return nextSlowly(record, wait);
  }

  // Part of the latest record, valid until the next call.
  const uint8_t* at(uint32_t offset, uint32_t count) {
    return isHeld_ ? reader_.bytes().data() + offset : input_->at(offset, count);
  }
  void expectStride(uint32_t bytes) {
    if (!isHeld_) input_->expectStride(bytes);
  }
  // The trace list of the latest record, which is a SparseEvent or an EventHeader. Valid until the next call.
  const uint8_t* traceList(const Record& record) {
    return record.isEarlier ? record.listIn(nullptr) : at(record.listOffset, 2 * record.traceCount);
  }
  bool isHeld() const { return isHeld_; }

  // Whether the next record starts at a mark. Needs a file, and ends access to the latest record.
  bool isAtMark();
  // Moves to the first mark from `from` and before `end` at which a record parses. Needs a file.
  bool findRecord(uint64_t from, uint64_t end);

  const Decoder& decoder() const { return smallBytesLeft_ > 0 ? *onDisk_ : reader_.decoder(); }
  const std::optional<DataError>& truncation() const { return reader_.truncation(); }
  size_t heldBytes() const { return reader_.window().bytes().size(); }
  void restore(const Decoder& decoder);

 private:
  Outcome nextSlowly(Record& record, io::Wait wait);
  bool nextOnDisk(Record& record);
  bool isInsideEvent(Decoder decoder, uint32_t packetBytes);

  Reader reader_;
  std::optional<FileInput> input_;
  uint32_t largeBytes_ = kNeverLarge;
  // A large record is usually followed by more of them. So after each one, this many bytes of small records are still
  // parsed on the disk, by onDisk_. Only when the count reaches 0 does reader_ go back to reading whole blocks.
  int64_t smallBytesLeft_ = 0;
  std::optional<Decoder> onDisk_;
  bool isHeld_ = true;
};

}  // namespace daqio::fcio
