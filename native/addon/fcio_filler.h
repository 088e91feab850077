#pragma once

#include "addon/read_ahead.h"
#include "addon/record_table.h"
#include "fcio/event_index.h"

namespace daqio::addon {

// Parses FCIO into blocks, and describes its records in a RecordTable.
class FcioFiller final : public BlockFiller {
 public:
  // `tracker` says what is to be tracked.
  FcioFiller(std::unique_ptr<io::Window> window, fcio::DecoderOptions options, const fcio::Tracker& tracker);
  // For the user's memory, which is described where it lies. Only describe() may be called.
  FcioFiller(std::string name, fcio::DecoderOptions options, const fcio::Tracker& tracker);

  fcio::Reader& reader();
  io::Window& window() override { return reader().window(); }
  const io::RandomAccess* plainFile() override { return window().source().randomAccess(); }
  void fill(MutableBytes block, size_t preloaded, io::Wait wait, FilledBlock& filled, RecordSizes& sizes) override;

  // Lists the complete records at the start of `bytes` in `filled`. `isLast` says that no more bytes follow.
  void describe(Bytes bytes, bool isLast, FilledBlock& filled);
  // Goes on at a place that an EventIndex has found.
  void restore(const fcio::EventIndex::Place& place);

  // Called on JavaScript's thread, with a block that it is about to read.
  static void prefetch(Bytes table, Bytes records);

 private:
  FillStatus fillOnLoan(MutableBytes block, size_t preloaded, io::Wait wait, RecordTable& table, FilledBlock& filled,
                        RecordSizes& sizes);
  template <class Next>
  void addRecords(RecordTable& table, const fcio::Decoder& decoder, const uint8_t* block, FilledBlock& filled,
                  Next next);
  RecordTable::Header headerAt(const fcio::Decoder& decoder) const;
  size_t grownBlockBytes();
  bool takeAsPadding(uint64_t size);

  std::optional<fcio::Reader> reader_;
  std::optional<fcio::Decoder> memory_;
  fcio::Tracker tracker_;
  fcio::Record record_;
  std::optional<DataError> failure_;
  unsigned growths_ = 0;  // how often the next record has asked for a larger block
};

}  // namespace daqio::addon
