// The searches for the place where a curve crosses a level, in either direction. Neither interpolates.

#pragma once

#include <optional>

#include "scan/pulse/curve.h"

namespace daqio::scan {

// The sample after the last crossing at or before `from`.
inline std::optional<int32_t> crossingBefore(const Curve& curve, double level, int32_t from) {
  double later = curve(from);
  for (int32_t i = from; i >= 1; i--) {
    const double earlier = curve(i - 1);
    if ((earlier < level && level <= later) || (earlier > level && level >= later)) return i;
    later = earlier;
  }
  return {};
}

// The sample before the first crossing at or after `from`, in a curve of `count` samples.
inline std::optional<int32_t> crossingAfter(const Curve& curve, double level, int32_t from, int32_t count) {
  double earlier = curve(from);
  for (int32_t i = from; i + 1 < count; i++) {
    const double later = curve(i + 1);
    if ((earlier <= level && level < later) || (earlier >= level && level > later)) return i;
    earlier = later;
  }
  return {};
}

}  // namespace daqio::scan
