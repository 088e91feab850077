#pragma once

#include "scan/kernels.h"

namespace daqio::scan {

// How many samples from a pulse's start on are searched for its largest current.
constexpr int32_t kCurrentWindow = 301;

// A_max of docs/formats/pulse.md. `samples` are the kCurrentWindow samples from the pulse's start on.
double largestSmoothedCurrent(const Kernels& kernels, const uint8_t* samples, double level, double decay);

}  // namespace daqio::scan
