#include "scan/pulse/pulse.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "scan/pulse/current.h"

namespace daqio::scan {
namespace {

template <class T, class Work>
T remembered(std::optional<T>& known, Work work) {
  if (!known) known.emplace(work());
  return *known;
}

}  // namespace

void Pulse::configure(const PulseParameters& parameters, const fcio::Config& config) {
  parameters_ = &parameters;
  count_ = config.eventsamples;
  adcBits_ = config.adcbits;
  baselineSamples_ = static_cast<uint32_t>(parameters.baselineSamples.value_or(0));
  trapezoidFilter_.reset();
  if (parameters.rise && parameters.flat) {
    trapezoidFilter_ =
        Filter::trapezoid(static_cast<int32_t>(*parameters.rise), static_cast<int32_t>(*parameters.flat));
    trapezoid_.configure(*trapezoidFilter_, count_);
  }
  corrected_.configure(kPoleZeroFilter, count_);
  startCurve_.configure(kStartFilter, count_);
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

bool Pulse::needSums() {
  return remembered(known_.hasSums, [&] {
    const double level = subtractedLevel();
    if (!std::isfinite(level) || std::isnan(decay_)) return false;
    sums_.compute(kernels_, samples_, count_, level);
    return true;
  });
}

bool Pulse::needCorrected() {
  if (!needSums()) return false;
  if (!std::exchange(known_.hasCorrected, true)) corrected_.compute(kernels_, sums_, decay_);
  return true;
}

bool Pulse::needTrapezoid(Curve::Range kept) {
  if (!trapezoidFilter_ || !needSums()) return false;
  const std::optional<Curve::Range>& known = known_.trapezoid;
  if (known && (kept.first == kept.end || (known->first <= kept.first && known->end >= kept.end))) return true;
  trapezoid_.compute(kernels_, sums_, decay_, *(known_.trapezoid = kept));
  return true;
}

// It is empty if there is no such sample.
Curve::Range Pulse::pickedSample() {
  const Point from = start();
  if (!from || !parameters_->pickoff || *from + *parameters_->pickoff >= count_) return {0, 0};
  const int32_t sample = *from + static_cast<int32_t>(*parameters_->pickoff);
  return {sample, sample + 1};
}

double Pulse::corrected(int32_t i) { return needCorrected() ? corrected_(i) : kNaN; }

double Pulse::trapezoid(int32_t i) {
  return needTrapezoid({0, count_}) ? trapezoid_(i) / trapezoidFilter_->riseEnd : kNaN;
}

Curve::Fit Pulse::tail() {
  if (!parameters_->tailStart || !needCorrected()) return {kNaN, kNaN};
  return remembered(known_.tail,
                    [&] { return corrected_.fitFrom(kernels_, static_cast<int32_t>(*parameters_->tailStart)); });
}

double Pulse::energy() {
  const Curve::Range kept = picksEnergy_ && !known_.trapezoid ? pickedSample() : Curve::Range{0, 0};
  return needTrapezoid(kept) ? trapezoid_.largest() / trapezoidFilter_->riseEnd : kNaN;
}

double Pulse::pickedEnergy() {
  picksEnergy_ = true;
  const Curve::Range sample = pickedSample();
  return sample.first < sample.end && needTrapezoid(sample) ? trapezoid_(sample.first) / trapezoidFilter_->riseEnd
                                                            : kNaN;
}

Pulse::Point Pulse::start() {
  if (!baselineSamples_ || !needSums()) return {};
  return remembered(known_.start, [&] {
    startCurve_.compute(kernels_, sums_, decay_);
    return startCurve_.crossingBefore(kStartFilterGain * baselineDeviation(), startCurve_.indexOfLargest());
  });
}

Pulse::RisePoints Pulse::risePoints() {
  if (!trapezoidFilter_ || !start() || !needCorrected()) return {};
  return remembered(known_.risePoints, [&] {
    RisePoints points;
    points.at99 = corrected_.crossingAfter(0.99 * energy(), *start());
    if (points.at99) points.at90 = corrected_.crossingBefore(0.9 * energy(), *points.at99);
    if (points.at90) points.at50 = corrected_.crossingBefore(0.5 * energy(), *points.at90);
    if (points.at50) points.at10 = corrected_.crossingBefore(0.1 * energy(), *points.at50);
    return points;
  });
}

double Pulse::largestCurrent() {
  const Point from = start();
  if (!from || *from + kCurrentWindow > count_) return kNaN;
  return remembered(known_.current,
                    [&] { return largestSmoothedCurrent(kernels_, samples_ + 2 * *from, subtractedLevel(), decay_); });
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
