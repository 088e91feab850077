// Signal processing of one waveform, as docs/formats/pulse.md defines it.
//
// The baseline is subtracted and the decay is undone in one pass, which stores the integral of the result. All else
// is read from that integral: filters.h has the trapezoids, and current.h the current. The loops over all samples are
// kernels, built for each instruction set. parameters.h has the lengths, which lib/fcio/scan/pulse estimates.

#pragma once

#include "scan/kernels.h"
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
  struct Tail {
    double slope = kNaN, deviation = kNaN;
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
  Tail tail();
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
    std::optional<bool> hasIntegral;
    std::optional<double> deviation, energy, current;
    std::optional<Tail> tail;
    std::optional<Point> start;
    std::optional<RisePoints> risePoints;
  };

  uint32_t baselineSum();
  double subtractedLevel();
  // Fills integral_ if that has not been done. False if the baseline or tau is unknown.
  bool integrate();

  const Kernels& kernels_;
  const PulseParameters* parameters_ = nullptr;
  int32_t count_ = 0, adcBits_ = 0;
  uint32_t baselineSamples_ = 0;  // 0 if unknown
  std::optional<Trapezoid> trapezoid_;

  const uint8_t* samples_ = nullptr;
  double fpgaBaseline_ = 0, decay_ = 0;
  Known known_;
  std::vector<double> storage_;
  double* integral_ = nullptr;  // in storage_, after enough zeros for the longest filter
};

}  // namespace daqio::scan
