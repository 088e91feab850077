#pragma once

#include <bitset>
#include <optional>
#include <vector>

#include "io/error.h"
#include "rogue/batch.h"
#include "rogue/record.h"

namespace daqio::scan::frames {

// Which records become rows.
struct RowRules {
  std::bitset<256> rowChannels;
  // The channels that may hold config. Their records get a note, even where they also become rows.
  std::bitset<256> notedChannels;
  bool isBatched = false;
  std::optional<rogue::Layout> batchLayout;  // recognised if there is none
  bool recovers = false;
  // A payload fits if it has fixedBytes plus any multiple of stepBytes, which is 0 or a power of two.
  uint32_t fixedBytes = 0, stepBytes = 0;

  bool fits(uint32_t size) const { return size >= fixedBytes && ((size - fixedBytes) & (stepBytes - 1)) == 0; }
  bool needsPayload(rogue::Header header) const;
};

// A record or a sub-frame. Its payload stays where it was read, until gather.h copies the fields out.
struct Row {
  const uint8_t* payload;
  uint64_t offset;       // of the record's header
  rogue::Header header;  // with the size of this row's payload
  uint8_t tdest, fUser, lUser, width;
};

// A record that JavaScript has to look at.
struct Note {
  // NoteKind in lib/native/frames.ts has the same order.
  enum class Kind { MayBeConfig, Misfit, BadBatch, LostBatch };

  Kind kind;
  size_t rowsBefore;
  Row record;  // the payload is null if it is too large to be config
};

// The rows and notes of records that follow each other.
class RowList {
 public:
  std::vector<Row> rows;
  std::vector<Note> notes;
  size_t payloadBytes = 0;  // of the rows

  void clear();
  // The payload may be left out where the rules do not need it.
  void add(const rogue::Record& record, const RowRules& rules);
  // Adds the whole records that start in `bytes` at `offset` or later, and before `end`. `bytes` starts at `origin` in
  // the file. Returns where the first record starts that was not added.
  uint64_t addAll(Bytes bytes, uint64_t origin, uint64_t offset, uint64_t end, rogue::Framing framing,
                  const RowRules& rules);

  // Where a batch fits several layouts, that of the batch before it wins. So a list depends on this state.
  rogue::Layout latestLayout() const { return batch_.layout; }
  void setLatestLayout(rogue::Layout layout) { batch_.layout = layout; }

 private:
  void addBatch(const Row& record, const RowRules& rules);
  void addRow(const Row& row, const RowRules& rules);

  rogue::Batch batch_;
};

}  // namespace daqio::scan::frames
