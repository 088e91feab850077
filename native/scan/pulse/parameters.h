#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "fcio/config.h"

namespace daqio::scan {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

// The parameters that a pulse field depends on, as bits.
struct Uses {
  // The names of the bits, from the lowest, as the option `pulse` spells them.
  static constexpr const char* kNames[] = {"baseline", "baselineSamples", "tau",         "rise",     "flat",
                                           "pickoff",  "tailStart",       "chargeStart", "chargeEnd"};
  static constexpr unsigned Baseline = 1 << 0, BaselineSamples = 1 << 1, Tau = 1 << 2, Rise = 1 << 3, Flat = 1 << 4,
                            Pickoff = 1 << 5, TailStart = 1 << 6, ChargeStart = 1 << 7, ChargeEnd = 1 << 8;

  static constexpr unsigned PoleZero = Baseline | Tau;
  static constexpr unsigned Tail = PoleZero | TailStart;
  static constexpr unsigned Trapezoid = PoleZero | Rise | Flat;
  static constexpr unsigned Start = PoleZero | BaselineSamples;
  static constexpr unsigned Timing = Start | Trapezoid;
  static constexpr unsigned Charge = Baseline | ChargeStart | ChargeEnd;
};

// The parameters for one stream, with lengths in samples. A value that needs an absent length is NaN.
struct PulseParameters {
  std::optional<int32_t> streamid;  // absent if they are for any stream
  bool subtractsMean = false;
  std::optional<int64_t> baselineSamples, rise, flat, pickoff, tailStart, chargeStart, chargeEnd;
  // 1 - exp(-1 / tau): 0 for no correction, and NaN where tau is unknown. `decay` serves the traces past the list.
  std::vector<double> decayByTrace;
  double decay = kNaN;
  // What an estimate, or a time in samples, was worked out for. It does not hold for another Config.
  std::optional<int64_t> forSamples, forTraces, forAdcBits;

  double decayOf(uint32_t trace) const { return trace < decayByTrace.size() ? decayByTrace[trace] : decay; }

  // Throws std::out_of_range, naming the parameters at fault and the length of the waveforms in `path`.
  void requireFit(const fcio::Config& config, const std::string& path) const;
};

// The first of `choices` that is for the Config's stream. Throws std::out_of_range if none is, or if it does not fit.
const PulseParameters& pulseParametersFor(const std::vector<PulseParameters>& choices, const fcio::Config& config,
                                          const std::string& path);

}  // namespace daqio::scan
