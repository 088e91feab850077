// This folder turns the payloads of Rogue records into columns, in two steps. Scanner reads a chunk of the input and
// lists its rows (rows.h), for a plain file on several threads (stretches.h). gather.h then copies each field from
// where it was read straight into JavaScript's memory, so that a payload is copied only once.
#pragma once

#include "rogue/record_reader.h"
#include "scan/frames/stretches.h"

namespace daqio::scan::frames {

// What one step of a scan has read.
struct Chunk {
  std::vector<const RowList*> lists;  // in file order
  std::vector<DataError> damage;      // what was lost before the rows
  bool timedOut = false;
};

class Scanner {
 public:
  // 0 for `stretchBytes` chooses the fastest length. The chunks do not depend on `threads`.
  Scanner(std::unique_ptr<io::Window> window, const RowRules& rules, unsigned threads, size_t stretchBytes);
  Scanner(const Scanner&) = delete;

  // The next chunk, which is valid until the next call, or null after the last.
  const Chunk* next(io::Wait wait);
  // Whether next() will return without reading.
  bool isNextReady() const { return stretches_ && !stretches_->isOver() && stretches_->isNextReady(); }
  // Asks for no more notes on a channel. Some that have been made ahead may still come.
  void stopNoting(uint8_t channel) { rules_.notedChannels[channel] = false; }

  uint64_t offset() const { return stretches_ ? stretches_->offset() : reader_.window().offset(); }
  // After a timeout: the bytes that have come and given no record yet.
  rogue::RecordReader::Range unfinished() const { return reader_.unfinished(); }
  size_t headerBytes() const { return reader_.framing().headerBytes(); }

 private:
  void readInOrder(io::Wait wait);
  io::Flow fillOrSkip(io::Wait wait);
  void startStretches(io::Wait wait);

  rogue::RecordReader reader_;
  RowRules rules_;
  const unsigned threads_;
  const size_t stretchBytes_;
  bool isOver_ = false, hasUsedStretches_ = false;
  std::exception_ptr failure_;
  RowList head_;
  Chunk chunk_;
  std::optional<StretchReader> stretches_;
};

}  // namespace daqio::scan::frames
