// By its definition, A_max repeats each of 300 differences 16 times, takes a moving mean of 48 three times, and gives
// the largest of the 4784 results. Away from the ends, the same results come from smoothing the 300 differences with
// seven weights and interpolating between four neighbours. Only places that can exceed the best so far are worked out.

#include "scan/pulse/current.h"

#include <algorithm>
#include <array>

namespace daqio::scan {
namespace current {
namespace {

constexpr int kDifferences = kCurrentWindow - 1, kRepeats = 16, kMeanLength = 48, kResults = 4784;
// The results that the ends of the window affect are those before kFirstInner and from kEndInner on.
constexpr int kFirstInner = 57, kEndInner = 4729;
// This many values at an end hold all that those results depend on.
constexpr int kEndStretch = 160;

// Four boxes of 16, convolved. The weights that are 16 apart add up to 1.
constexpr auto kInterpolation = [] {
  std::array<double, 4 * kRepeats> weights{kRepeats};
  for (int box = 0; box < 4; box++) {
    for (int i = 4 * kRepeats - 1; i >= 0; i--) {
      for (int back = 1; back < kRepeats && back <= i; back++) weights[i] += weights[i - back];
      weights[i] /= kRepeats;
    }
  }
  return weights;
}();

// The largest of the 16 results that lie between `smoothed[0]` and the three values before it.
double largestInterpolated(const double* smoothed) {
  double results[kRepeats];
  for (int i = 0; i < kRepeats; i++) {
    results[i] = kInterpolation[i] * smoothed[0] + kInterpolation[i + kRepeats] * smoothed[-1] +
                 kInterpolation[i + 2 * kRepeats] * smoothed[-2] + kInterpolation[i + 3 * kRepeats] * smoothed[-3];
  }
  return *std::max_element(results, results + kRepeats);
}

// `differences` must have copies of its first value at the indices -1 and -2.
double largestInner(const double* differences) {
  constexpr int kFirst = 7, kEnd = kDifferences - 1;
  double smoothed[kEnd];
  for (int i = kFirst - 3; i < kEnd; i++) {
    const double* at = differences + i;
    smoothed[i] = (at[0] + at[-6]) + 3 * (at[-1] + at[-5]) + 6 * (at[-2] + at[-4]) + 7 * at[-3];
  }
  const auto highest = static_cast<int>(std::max_element(smoothed + kFirst - 3, smoothed + kEnd) - smoothed);
  double best = largestInterpolated(smoothed + std::clamp(highest + 1, kFirst, kEnd - 1));
  // A weighted mean exceeds `best` only if one of its four values does.
  for (int i = kFirst - 3, next = kFirst; i < kEnd; i++) {
    if (smoothed[i] <= best) continue;
    for (next = std::max(next, i); next < std::min(i + 4, kEnd); next++) {
      best = std::max(best, largestInterpolated(smoothed + next));
    }
  }
  return best / 27;
}

// The definition itself, on a stretch at one end that is long enough for the results `from` up to `to` to be right.
double largestAtEnd(const double* differences, int stretchStart, int from, int to) {
  std::array<double, kEndStretch> values, sums;
  for (int i = 0; i < kEndStretch; i++) values[i] = differences[(stretchStart + i + kRepeats / 2) / kRepeats];
  for (int pass = 0; pass < 3; pass++) {
    double sum = kMeanLength * values[0];
    for (int i = 0; i < kEndStretch; i++) sums[i] = sum += values[i] - values[std::max(i - kMeanLength, 0)];
    // The passes alternate in direction.
    std::reverse_copy(sums.begin(), sums.end(), values.begin());
  }
  const auto first = sums.begin() + (from - stretchStart);
  return *std::max_element(first, first + (to - from)) / (kMeanLength * kMeanLength * kMeanLength);
}

}  // namespace
}  // namespace current

double largestSmoothedCurrent(const double* integral) {
  using current::kDifferences, current::kEndStretch, current::kResults;
  double padded[2 + kDifferences];
  double* differences = padded + 2;
  for (int i = 0; i < kDifferences; i++) {
    differences[i] = (integral[i + 1] - integral[i]) - (integral[i] - integral[i - 1]);
  }
  padded[0] = padded[1] = differences[0];
  double best = current::largestInner(differences);
  // The results at an end are weighted means of these few differences.
  if (*std::max_element(differences, differences + 8) > best) {
    best = std::max(best, current::largestAtEnd(differences, 0, 0, current::kFirstInner));
  }
  if (*std::max_element(differences + kDifferences - 11, differences + kDifferences) > best) {
    best = std::max(best, current::largestAtEnd(differences, kResults - kEndStretch, current::kEndInner, kResults));
  }
  return best;
}

}  // namespace daqio::scan
