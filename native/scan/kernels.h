#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "scan/pulse/lanes.h"

namespace daqio::scan {

// Loops over `count` 16-bit samples (1 to 32768), which need not be aligned.
struct Kernels {
  const char* name;
  uint16_t (*min)(const uint8_t* samples, uint32_t count);
  uint16_t (*max)(const uint8_t* samples, uint32_t count);
  // The first index that holds `value`, or `count`.
  uint32_t (*find)(const uint8_t* samples, uint32_t count, uint16_t value);
  uint32_t (*sum)(const uint8_t* samples, uint32_t count);
  uint64_t (*sumOfSquares)(const uint8_t* samples, uint32_t count);
  uint64_t (*sumTimesIndex)(const uint8_t* samples, uint32_t count);

  // Fills `count` rows with each segment's running sum of `sample - pedestal`.
  void (*runningSums)(const PerLane<const uint8_t*>& segments, uint32_t pedestal, SumRow* rows, int32_t count);
  void (*filter)(const FilterPass& pass, FilterTotals& totals);
  // The results for the lanes before `firstLane` are unspecified.
  LaneMoments (*moments)(const CurveRow* rows, int32_t count, const PerLane<double>& subtracted, int32_t firstLane);
  void (*largestOfGroups)(const double* values, int32_t groups, double* largest);
  // The differences of the pole-zero corrected `samples - level`, filtered with (1 3 6 7 6 3 1). It reads `count` + 7
  // samples, which must be at most kCurrentWindow.
  void (*smoothCurrent)(const uint8_t* samples, int32_t count, double level, double decay, double* out);
};

// Those that this processor can run, the best first. The last is the plain one that the others are tested against.
std::span<const Kernels* const> availableKernels();

// The best for an empty name. Throws std::out_of_range for one that is not available.
const Kernels& kernelsNamed(std::string_view name);

}  // namespace daqio::scan
