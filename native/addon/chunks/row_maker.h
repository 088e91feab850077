#pragma once

#include "addon/chunks/arena.h"
#include "addon/chunks/recipe.h"

namespace daqio::addon::chunks {

// Applies recipes to records: runs the processors, casts the numbers and encodes the waveforms. One thread uses it.
class RowMaker {
 public:
  // Rows for one group of a recipe. They lie in `record` if that is set, and otherwise at `offset` in the maker.
  struct Rows {
    const uint8_t* record;
    size_t offset, count;
  };

  // Adds an entry to `made()` for each group that takes rows from the record, in the recipe's order.
  void make(const Recipe& recipe, const uint8_t* record);

  const std::vector<Rows>& made() const { return made_; }
  const uint8_t* bytesOf(const Rows& rows) const { return rows.record ? rows.record : bytes_.data() + rows.offset; }
  void clear();

 private:
  const uint8_t* at(const Slice& slice) const;
  void run(const Step& step);
  void countWraps(size_t counter, size_t wrapped) const;
  Rows rowOf(const Group& group);
  Rows encode(const Encoding& encoding);

  const Recipe* recipe_ = nullptr;
  const uint8_t* record_ = nullptr;
  std::vector<Rows> made_;
  Arena bytes_, results_;
  std::vector<int16_t> shorts_;
  std::vector<int32_t> integers_;
};

}  // namespace daqio::addon::chunks
