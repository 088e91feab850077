#pragma once

#include <bitset>
#include <limits>
#include <vector>

#include "fcio/format.h"
#include "scan/fields.h"
#include "scan/kernels.h"
#include "scan/pulse/parameters.h"

namespace daqio::scan {

// One entry of `where`. Both ends are included, and NaN lies in no range.
struct Condition {
  Field field;
  double low, high;
  int64_t exactLow = 0, exactHigh = 0;  // for a column of 64-bit integers, which a double would round

  template <class T>
  bool admits(T value) const {
    // A float is compared with the floats nearest to the ends, so that [0.1, 0.1] finds a stored 0.1.
    if constexpr (std::is_same_v<T, float>)
      return value >= static_cast<float>(low) && value <= static_cast<float>(high);
    else if constexpr (std::is_same_v<T, int64_t>)
      return value >= exactLow && value <= exactHigh;
    else
      return value >= low && value <= high;
  }
};

// What a scan was asked for.
struct Plan {
  std::vector<Field> fields;  // those of the conditions too
  std::vector<Condition> conditions;
  std::vector<PulseParameters> pulse;  // see pulseParametersFor()
  uint32_t file = 0;                   // the value of that field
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
  // The columns of a chunk: `fields`, and trace_idx where dead time needs it.
  std::vector<Field> storedFields() const;
  bool needsPulse() const;
  bool needs(Origin origin) const;
  // Whether anything depends on the events before.
  bool needsSequence() const;
};

}  // namespace daqio::scan
