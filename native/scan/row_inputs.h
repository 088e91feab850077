// The arguments of the functions in fields.cc. A row is one trace of one event.

#pragma once

#include <cmath>

#include "fcio/dead_time.h"
#include "fcio/record.h"
#include "io/bytes.h"
#include "scan/pulse/pulse.h"

namespace daqio::scan {

// The selected traces of one event.
struct EventRows {
  const fcio::Record& event;
  const fcio::Config& config;
  uint32_t file;
  std::span<const uint16_t> traces;
};

// One selected trace of an event, which is the argument of an ofEvent function.
struct EventRow {
  const fcio::Record& event;
  const fcio::Config& config;
  uint32_t file;   // the input's position among the inputs
  uint16_t trace;  // the trace's index in the Config

  uint16_t cardAddress() const { return static_cast<uint16_t>(config.tracemap[trace] >> 16); }
  uint16_t cardChannel() const { return static_cast<uint16_t>(config.tracemap[trace]); }
};

// What is known of a row once the events before it have been seen.
struct History {
  uint64_t eventsBefore;
  size_t rowCount;                 // the number of rows in this event
  const fcio::DeadTime* deadTime;  // null unless a field needs it
  const uint16_t* traces;          // the chunk's column of trace_idx
  size_t row = 0;

  fcio::DeadTimes times() const { return deadTime->of(traces[row]); }
};

// One trace as it is stored: the FPGA's baseline and energy, and then the samples. The maximum, the baseline's sum
// and the pulse are cached, since several fields need them.
class Trace {
 public:
  explicit Trace(const Kernels& kernels) : kernels_(kernels), pulse_(kernels) {}

  // `config` and `parameters` must stay alive until this is called again. Without pulse fields, `parameters` may be
  // null.
  void configure(const fcio::Config& config, uint32_t baselineSamples, const PulseParameters* parameters) {
    config_ = &config;
    size_ = static_cast<uint32_t>(config.eventsamples);
    baselineSamples_ = baselineSamples;
    if (parameters) pulse_.configure(*parameters, config);
  }

  void moveTo(const uint8_t* row, uint16_t index) {
    row_ = row;
    index_ = index;
    max_ = baselineSum_ = kUnknown;
    hasPulse_ = false;
  }

  double fpgaBaseline() const { return config_->fpgaBaseline(load<uint16_t>(row_)); }
  double fpgaEnergy() const { return config_->fpgaEnergy(load<uint16_t>(row_), load<uint16_t>(row_ + 2)); }

  // size() is the number of samples, and [i] is sample i.
  uint32_t size() const { return size_; }
  uint16_t operator[](uint32_t i) const { return load<uint16_t>(samples() + 2 * i); }
  // The samples need not be aligned.
  const uint8_t* samples() const { return row_ + 4; }

  uint16_t min() const { return kernels_.min(samples(), size_); }
  uint16_t max() { return static_cast<uint16_t>(max_ == kUnknown ? max_ = kernels_.max(samples(), size_) : max_); }
  uint16_t firstIndexOf(uint16_t value) const { return static_cast<uint16_t>(kernels_.find(samples(), size_, value)); }
  uint32_t sum() const { return kernels_.sum(samples(), size_); }

  // The mean and the population standard deviation of the first `baselineSamples`.
  double baseline() { return static_cast<double>(baselineSum()) / baselineSamples_; }
  double noise() {
    // The difference is taken in integers, which are exact where doubles would cancel.
    const uint64_t squares = baselineSamples_ * kernels_.sumOfSquares(samples(), baselineSamples_);
    return std::sqrt(static_cast<double>(squares - baselineSum() * baselineSum())) / baselineSamples_;
  }

  Pulse& pulse() {
    if (!hasPulse_) pulse_.moveTo(samples(), fpgaBaseline(), index_);
    hasPulse_ = true;
    return pulse_;
  }

 private:
  static constexpr uint64_t kUnknown = ~uint64_t{0};

  uint64_t baselineSum() {
    return baselineSum_ == kUnknown ? baselineSum_ = kernels_.sum(samples(), baselineSamples_) : baselineSum_;
  }

  const Kernels& kernels_;
  const fcio::Config* config_ = nullptr;
  uint32_t size_ = 0, baselineSamples_ = 0;
  const uint8_t* row_ = nullptr;
  uint16_t index_ = 0;
  uint64_t max_ = kUnknown, baselineSum_ = kUnknown;
  bool hasPulse_ = false;
  Pulse pulse_;
};

}  // namespace daqio::scan
