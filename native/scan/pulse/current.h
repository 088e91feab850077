#pragma once

#include <cstdint>

namespace daqio::scan {

// How many samples from a pulse's start on are searched for its largest current.
constexpr int32_t kCurrentWindow = 301;

// A_max of docs/formats/pulse.md. `integral` is that of the corrected waveform, at the pulse's start.
double largestSmoothedCurrent(const double* integral);

}  // namespace daqio::scan
