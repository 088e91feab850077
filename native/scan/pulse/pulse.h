// Signal processing of one waveform, as docs/formats/pulse.md defines it.
//
// One pass takes the running sums of the samples. curve.h makes the pole-zero corrected waveform and the two trapezoids
// from those sums and searches these curves for the time points, and current.h gives A_max. The loops over
// all samples are kernels, built for each instruction set. parameters.h has the lengths, which lib/fcio/scan/pulse
// estimates.

#pragma once

#include "scan/pulse/curve.h"
#include "scan/pulse/parameters.h"

namespace daqio::scan {

// Each value is worked out when it is first asked for. It is NaN if something that it depends on is missing.
class Pulse {
 public:
  // The index of a sample, or none.
  using Point = std::optional<int32_t>;
  struct RisePoints {
    Point at10, at50, at90, at99;
  };

  explicit Pulse(const Kernels& kernels) : kernels_(kernels) {}
  Pulse(const Pulse&) = delete;

  // The parameters must fit the Config, and stay alive until the next call.
  void configure(const PulseParameters& parameters, const fcio::Config& config);
  void moveTo(const uint8_t* samples, double fpgaBaseline, uint32_t trace);

  double baselineMean();
  double baselineDeviation();
  double baselineSlope();
  double charge();
  Curve::Fit tail();
  // The largest value of the trapezoid, and its value at a fixed time after the start.
  double energy();
  double pickedEnergy();
  Point start();
  // Where the pulse crosses these percentages of its energy.
  RisePoints risePoints();
  double largestCurrent();

  // In nanoseconds from the first sample.
  double timeOf(Point point) const;
  // The two curves at one sample.
  double corrected(int32_t i);
  double trapezoid(int32_t i);

 private:
  // What has been worked out for the waveform at hand.
  struct Known {
    std::optional<uint32_t> baselineSum;
    std::optional<bool> hasSums;
    bool hasCorrected = false;
    std::optional<Curve::Range> trapezoid;  // the samples that were kept
    std::optional<double> deviation, current;
    std::optional<Curve::Fit> tail;
    std::optional<Point> start;
    std::optional<RisePoints> risePoints;
  };

  uint32_t baselineSum();
  double subtractedLevel();
  // Each fills its member if that has not been done. It gives false if the baseline, tau or a length is unknown.
  bool needSums();
  bool needCorrected();
  bool needTrapezoid(Curve::Range kept);
  Curve::Range pickedSample();

  const Kernels& kernels_;
  const PulseParameters* parameters_ = nullptr;
  int32_t count_ = 0, adcBits_ = 0;
  uint32_t baselineSamples_ = 0;  // 0 if unknown
  std::optional<Filter> trapezoidFilter_;
  // Set once pickedEnergy() has been called, so that for later waveforms one pass serves it and energy().
  bool picksEnergy_ = false;

  const uint8_t* samples_ = nullptr;
  double fpgaBaseline_ = 0, decay_ = 0;
  Known known_;
  RunningSums sums_;
  Curve corrected_, trapezoid_, startCurve_;
};

}  // namespace daqio::scan
