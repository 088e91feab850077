// By its definition, A_max repeats each of 300 differences 16 times, takes a moving mean of 48 three times, and gives
// the largest of the 4784 results. Away from the ends, the same results come from smoothing the 300 differences with
// seven weights and interpolating between four neighbours. Only places that can exceed the best so far are worked out.

#include "scan/pulse/current.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "io/bytes.h"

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

// The differences of the pole-zero corrected waveform.
struct Differences {
  const uint8_t* samples;
  double level, decay;

  double operator[](int i) const {
    const int now = load<uint16_t>(samples + 2 * i), next = load<uint16_t>(samples + 2 * i + 2);
    return (next - now) + decay * (now - level);
  }

  double largest(int from, int to) const {
    double most = (*this)[from];
    for (int i = from + 1; i < to; i++) most = std::max(most, (*this)[i]);
    return most;
  }
};

// `kCount` is a multiple of 4. Four maxima are kept, so that each comparison need not wait for the one before.
template <int kCount>
double largestOf(const double* values) {
  double most[] = {values[0], values[1], values[2], values[3]};
  for (int i = 4; i < kCount; i += 4) {
    for (int k = 0; k < 4; k++) most[k] = most[k] > values[i + k] ? most[k] : values[i + k];
  }
  return std::max(std::max(most[0], most[1]), std::max(most[2], most[3]));
}

// The largest of the 16 results that lie between `smoothed[0]` and the three values before it.
double largestInterpolated(const double* smoothed) {
  double results[kRepeats];
  for (int i = 0; i < kRepeats; i++) {
    results[i] = kInterpolation[i] * smoothed[0] + kInterpolation[i + kRepeats] * smoothed[-1] +
                 kInterpolation[i + 2 * kRepeats] * smoothed[-2] + kInterpolation[i + 3 * kRepeats] * smoothed[-3];
  }
  return largestOf<kRepeats>(results);
}

double largestInner(const Kernels& kernels, const Differences& differences) {
  constexpr int kFirst = 7, kEnd = kDifferences - 1, kFirstUsed = kFirst - 3;
  constexpr int kGroups = (kDifferences - kFirstUsed + kGroupValues - 1) / kGroupValues;
  // smoothed[i] is made of the differences i - 6 to i. Before the window, the first difference stands in for them.
  double smoothed[kFirstUsed + kGroups * kGroupValues];
  kernels.smoothCurrent(differences.samples, kDifferences - 6, differences.level, differences.decay, smoothed + 6);
  for (int i = kFirstUsed; i < 6; i++) {
    const auto at = [&](int back) { return differences[std::max(i - back, 0)]; };
    smoothed[i] = at(0) + at(6) + 3 * (at(1) + at(5)) + 6 * (at(2) + at(4)) + 7 * at(3);
  }
  std::fill(smoothed + kDifferences, std::end(smoothed), -INFINITY);
  double largest[kGroups];
  kernels.largestOfGroups(smoothed + kFirstUsed, kGroups, largest);
  const auto groupAt = [&](ptrdiff_t group) { return kFirstUsed + static_cast<int>(group) * kGroupValues; };
  const double* most = std::max_element(largest, largest + kGroups);
  const auto highest =
      static_cast<int>(std::find(smoothed + groupAt(most - largest), smoothed + kEnd, *most) - smoothed);
  double best = largestInterpolated(smoothed + std::clamp(highest + 1, kFirst, kEnd - 1));
  // A weighted mean exceeds `best` only if one of its four values does.
  for (int group = 0, next = kFirst; group < kGroups; group++) {
    for (int i = groupAt(group); largest[group] > best && i < std::min(groupAt(group + 1), kEnd); i++) {
      if (smoothed[i] <= best) continue;
      for (next = std::max(next, i); next < std::min(i + 4, kEnd); next++) {
        best = std::max(best, largestInterpolated(smoothed + next));
      }
    }
  }
  return best / 27;
}

// The definition itself, on a stretch at one end that is long enough for the results `from` up to `to` to be right.
double largestAtEnd(const Differences& differences, int stretchStart, int from, int to) {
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

double largestSmoothedCurrent(const Kernels& kernels, const uint8_t* samples, double level, double decay) {
  using current::kDifferences, current::kEndStretch, current::kResults;
  const current::Differences differences{samples, level, decay};
  double best = current::largestInner(kernels, differences);
  // The results at an end are weighted means of these few differences.
  if (differences.largest(0, 8) > best) {
    best = std::max(best, current::largestAtEnd(differences, 0, 0, current::kFirstInner));
  }
  if (differences.largest(kDifferences - 11, kDifferences) > best) {
    best = std::max(best, current::largestAtEnd(differences, kResults - kEndStretch, current::kEndInner, kResults));
  }
  return best;
}

}  // namespace daqio::scan
