#include "scan/pulse/pulse.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "scan/pulse/crossings.h"
#include "scan/pulse/current.h"

namespace daqio::scan {
namespace {

template <class T, class Work>
T remembered(std::optional<T>& known, Work work) {
  if (!known) known.emplace(work());
  return *known;
}

// The least-squares slope of `count` values, from the sum of their products with the distance from the middle.
double fittedSlope(double products, double count) { return 12 * products / (count * (count * count - 1)); }

}  // namespace

void Pulse::configure(const PulseParameters& parameters, const fcio::Config& config) {
  parameters_ = &parameters;
  count_ = config.eventsamples;
  adcBits_ = config.adcbits;
  baselineSamples_ = static_cast<uint32_t>(parameters.baselineSamples.value_or(0));
  trapezoid_.reset();
  if (parameters.rise && parameters.flat) {
    trapezoid_ = Trapezoid::symmetric(static_cast<int32_t>(*parameters.rise), static_cast<int32_t>(*parameters.flat));
  }
  constexpr size_t kAlignment = 64, kSlack = kAlignment / sizeof(double) + Kernels::kIntegralOverrun;
  const auto samples = static_cast<size_t>(count_), zeros = samples + kStartFilter.fallEnd;
  if (storage_.size() >= zeros + samples + kSlack) return;
  storage_.assign(zeros + samples + kSlack, 0);
  integral_ = storage_.data() + zeros;
  while (reinterpret_cast<uintptr_t>(integral_) % kAlignment != 0) integral_++;
}

void Pulse::moveTo(const uint8_t* samples, double fpgaBaseline, uint32_t trace) {
  samples_ = samples;
  fpgaBaseline_ = fpgaBaseline;
  decay_ = parameters_->decayOf(trace);
  known_ = {};
}

uint32_t Pulse::baselineSum() {
  return remembered(known_.baselineSum, [&] { return kernels_.sum(samples_, baselineSamples_); });
}

double Pulse::baselineMean() {
  return baselineSamples_ ? static_cast<double>(baselineSum()) / baselineSamples_ - fpgaBaseline_ : kNaN;
}

double Pulse::baselineDeviation() {
  if (!baselineSamples_) return kNaN;
  return remembered(known_.deviation, [&] {
    const uint64_t count = baselineSamples_, sum = baselineSum();
    const uint64_t spread = count * kernels_.sumOfSquares(samples_, baselineSamples_) - sum * sum;
    return std::sqrt(static_cast<double>(spread) / static_cast<double>(count * (count - 1)));
  });
}

double Pulse::baselineSlope() {
  if (!baselineSamples_) return kNaN;
  const auto moment = static_cast<double>(kernels_.sumTimesIndex(samples_, baselineSamples_));
  return fittedSlope(moment - (baselineSamples_ - 1) / 2.0 * baselineSum(), baselineSamples_);
}

double Pulse::subtractedLevel() {
  if (!parameters_->subtractsMean) return fpgaBaseline_;
  return baselineSamples_ ? static_cast<double>(baselineSum()) / baselineSamples_ : kNaN;
}

double Pulse::charge() {
  if (!parameters_->chargeStart || !parameters_->chargeEnd) return kNaN;
  const auto length = static_cast<uint32_t>(*parameters_->chargeEnd - *parameters_->chargeStart);
  return kernels_.sum(samples_ + 2 * *parameters_->chargeStart, length) - length * subtractedLevel();
}

bool Pulse::integrate() {
  return remembered(known_.hasIntegral, [&] {
    const double level = subtractedLevel();
    if (!std::isfinite(level) || std::isnan(decay_)) return false;
    // The kernel's sums are exact because it subtracts an integer. The rest of the level is taken off afterwards.
    const auto pedestal = static_cast<int32_t>(std::clamp(level + 0.5, 0.0, 65535.0));
    kernels_.integrate(samples_, count_, pedestal, decay_, integral_);
    if (level != pedestal) kernels_.subtractLevel(integral_, count_, level - pedestal, decay_);
    return true;
  });
}

double Pulse::corrected(int32_t i) { return integrate() ? integral_[i] - integral_[i - 1] : kNaN; }

double Pulse::trapezoid(int32_t i) {
  return trapezoid_ && integrate() ? (*trapezoid_)(integral_, i) / trapezoid_->riseEnd : kNaN;
}

Pulse::Tail Pulse::tail() {
  if (!parameters_->tailStart || !integrate()) return {};
  return remembered(known_.tail, [&] {
    const auto first = static_cast<int32_t>(*parameters_->tailStart), length = count_ - first;
    const double mean = (integral_[count_ - 1] - integral_[first - 1]) / length;
    const TailSums sums = kernels_.tailSums(integral_ + first, length, mean);
    return Tail{fittedSlope(sums.products, length), std::sqrt(sums.squares / (length - 1))};
  });
}

double Pulse::energy() {
  if (!trapezoid_ || !integrate()) return kNaN;
  return remembered(known_.energy,
                    [&] { return kernels_.filterPeak(integral_, count_, *trapezoid_).value / trapezoid_->riseEnd; });
}

double Pulse::pickedEnergy() {
  const Point from = start();
  if (!from || !parameters_->pickoff || *from + *parameters_->pickoff >= count_) return kNaN;
  return trapezoid(*from + static_cast<int32_t>(*parameters_->pickoff));
}

Pulse::Point Pulse::start() {
  if (!baselineSamples_ || !integrate()) return {};
  return remembered(known_.start, [&] {
    const auto filtered = [&](int32_t i) { return kStartFilter(integral_, i); };
    const FilterPeak peak = kernels_.filterPeak(integral_, count_, kStartFilter);
    int32_t top = peak.searchFrom;
    while (top < count_ - 1 && filtered(top) != peak.value) top++;
    return crossingBefore(filtered, kStartFilterGain * baselineDeviation(), top);
  });
}

Pulse::RisePoints Pulse::risePoints() {
  if (!trapezoid_ || !start()) return {};
  return remembered(known_.risePoints, [&] {
    const auto value = [&](int32_t i) { return integral_[i] - integral_[i - 1]; };
    RisePoints points;
    points.at99 = crossingAfter(value, 0.99 * energy(), *start(), count_);
    if (points.at99) points.at90 = crossingBefore(value, 0.9 * energy(), *points.at99);
    if (points.at90) points.at50 = crossingBefore(value, 0.5 * energy(), *points.at90);
    if (points.at50) points.at10 = crossingBefore(value, 0.1 * energy(), *points.at50);
    return points;
  });
}

double Pulse::largestCurrent() {
  const Point from = start();
  if (!from || *from + kCurrentWindow > count_) return kNaN;
  return remembered(known_.current, [&] { return largestSmoothedCurrent(integral_ + *from); });
}

double Pulse::timeOf(Point point) const {
  if (!point) return kNaN;
  // A test compares these periods with those of the Config in lib/fcio.
  if (adcBits_ != 16 && adcBits_ != 12) {
    throw std::out_of_range("time points need the sampling period, which is not known for a Config whose adcbits is " +
                            std::to_string(adcBits_));
  }
  return *point * (adcBits_ == 16 ? 16.0 : 4.0);
}

}  // namespace daqio::scan
