#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "scan/pulse/filters.h"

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

  // Writes the running sum of the pole-zero corrected `samples - pedestal`, and up to kIntegralOverrun values after it.
  void (*integrate)(const uint8_t* samples, int32_t count, int32_t pedestal, double decay, double* integral);
  static constexpr size_t kIntegralOverrun = 16;
  // Changes an integral as if `level` had been subtracted from every sample too.
  void (*subtractLevel)(double* integral, int32_t count, double level, double decay);
  // These two also read values before `integral`.
  FilterPeak (*filterPeak)(const double* integral, int32_t count, const Trapezoid& filter);
  TailSums (*tailSums)(const double* integral, int32_t count, double mean);
};

// Those that this processor can run, the best first. The last is the plain one that the others are tested against.
std::span<const Kernels* const> availableKernels();

// The best for an empty name. Throws std::out_of_range for one that is not available.
const Kernels& kernelsNamed(std::string_view name);

}  // namespace daqio::scan
