#pragma once

#include "io/page_buffer.h"
#include "io/source.h"
#include "io/workers.h"
#include "scan/frames/rows.h"

namespace daqio::scan::frames {

// The job of reading and listing one stretch of a file. It cannot know where its first record starts, so it guesses.
struct Stretch : io::Workers::Job {
  void run() override;

  const io::RandomAccess* file;
  rogue::Framing framing;
  RowRules rules;
  rogue::Layout assumedLayout;
  uint64_t origin;
  size_t length;

  io::PageBuffer memory;
  Bytes bytes;
  RowList list;
  uint64_t listStart, listEnd;  // where the listed records lie in the file
};

// Lists the records of a plain file on several threads, in stretches of equal length. A stretch's list is used only if
// the records before it end exactly where it starts, so a wrong guess costs time and never changes a result.
class StretchReader {
 public:
  // A record starts at `offset`. `rules` may note fewer channels as time goes on.
  StretchReader(const io::RandomAccess& file, rogue::Framing framing, const RowRules& rules, uint64_t offset,
                size_t stretchBytes, unsigned threads);

  // Adds the next stretch's first records to `head`, and returns the list of its other records, or null. The payloads
  // are valid until the next call.
  const RowList* next(RowList& head);
  bool isNextReady() const { return jobs_.isNextDone(); }
  // True at the end of the file, and at anything that is no whole record. RecordReader then says what it is.
  bool isOver() const { return isOver_; }
  // Where the next record starts.
  uint64_t offset() const { return offset_; }

 private:
  void submitJobs(rogue::Layout latestLayout);
  bool finishSplitRecord(const Stretch& stretch, RowList& head);

  const io::RandomAccess& file_;
  const rogue::Framing framing_;
  const RowRules& rules_;
  const uint64_t fileBytes_;
  const size_t stretchBytes_;
  const unsigned threads_;
  uint64_t offset_, nextOrigin_;
  bool isOver_ = false;
  // The start of a record that goes on in the next stretch, and the last such record once it is whole.
  std::vector<uint8_t> splitRecord_, joinedRecord_;
  io::Pipeline<Stretch> jobs_;
};

}  // namespace daqio::scan::frames
