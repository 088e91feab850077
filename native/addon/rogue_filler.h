#pragma once

#include "addon/read_ahead.h"
#include "rogue/lister.h"

namespace daqio::addon {

// Parses Rogue records into blocks. A block's table is a Summary, and then a rogue::Entry for each record.
class RogueFiller final : public BlockFiller {
 public:
  // Doubles, which JavaScript reads as they are.
  struct Summary {
    double offsetBefore, countBefore, offset, count;
    double isResumable, headerBytes;
  };

  RogueFiller(std::unique_ptr<io::Window> window, const rogue::ListerSettings& selection);

  rogue::Lister& lister() { return lister_; }
  io::Window& window() override { return lister_.window(); }
  void fill(MutableBytes block, size_t preloaded, io::Wait wait, FilledBlock& filled, RecordSizes& sizes) override;
  const io::RandomAccess* plainFile() override { return lister_.plainFile(); }
  bool mayRunAhead() const override { return !lister_.isSeeking(); }
  bool wantsAllBytes() const override { return !skipsLargeRecords_ && lister_.isResumable(); }

  // The headers are all in the table, and nothing tells which part of a payload will be read.
  static void prefetch(Bytes, Bytes) {}

 private:
  rogue::Lister lister_;
  bool skipsLargeRecords_ = false;  // most of the latest block's bytes were in large records of unwanted channels
};

}  // namespace daqio::addon
