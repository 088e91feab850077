// The two processors of dspeed that LEGEND's raw tier uses. Samples are U16 or F32, and need not be aligned.
#pragma once

#include <span>

#include "scan/codecs/cast.h"

namespace daqio::scan::codecs {

// Each of `sums` is that of the next `rate` samples, added in float32. With `normalise` they are first divided by
// `rate`.
void presum(NumberType type, const uint8_t* samples, size_t rate, bool normalise, std::span<float> sums);

// How many of the samples equal `value`.
size_t countEqual(NumberType type, const uint8_t* samples, size_t count, double value);

}  // namespace daqio::scan::codecs
