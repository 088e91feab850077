#pragma once

#include <map>

#include "fcio/tracker.h"
#include "fcio/walker.h"

namespace daqio::fcio {

// Finds the nth event of a plain file. It keeps the reader's whole state every few megabytes, as far as it has been
// asked to go, and walks the headers from there.
class EventIndex {
 public:
  // A record that stays in force after it has passed: a header, a Config, a Status or an FSP record.
  struct Standing {
    uint64_t offset;
    uint32_t stream;
    Record record;
  };

  // A place between two records.
  struct Place {
    Decoder decoder;
    Tracker tracker;
    std::map<std::pair<uint32_t, int32_t>, Standing> standing;  // by stream and tag
  };

  // `start` is the place before the first record.
  explicit EventIndex(Place start) : places_{std::move(start)} {}

  // The place right before event `n`; if the file has too few, its end, where tracker.events is their number.
  // `isFound` tells which. Throws what reading that far throws.
  Place find(const io::RandomAccess& file, uint64_t n, io::Wait wait, bool& isFound);

 private:
  std::vector<Place> places_;
};

}  // namespace daqio::fcio
