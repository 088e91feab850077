#pragma once

#include <bitset>
#include <limits>
#include <vector>

#include "fcio/format.h"
#include "scan/fields.h"
#include "scan/kernels.h"

namespace daqio::scan {

// What a scan was asked for.
struct Plan {
  std::vector<Field> fields;
  bool selectsChannels = false;
  std::bitset<fcio::kMaxChannels> channels;
  // Positions among the file's events.
  uint64_t firstEvent = 0, endEvent = std::numeric_limits<uint64_t>::max();
  uint32_t baselineSamples = 0;  // 0 for a tenth of them
  bool keepsSteps = false;       // for a caller that works through them itself
  const Kernels* kernels = &kernelsNamed("");
  unsigned threads = 1;
  uint64_t chunkBytes = 0;  // 0 to choose it from the file; tests force small ones

  // Throws std::out_of_range for an unknown name.
  void addField(std::string_view name);
  bool has(Field field) const;
  bool needs(Origin origin) const;
  // Whether anything depends on the events before.
  bool needsSequence() const;
};

}  // namespace daqio::scan
