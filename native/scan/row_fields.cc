// The parts of RowBuilder that work out each field's value.

#include <cmath>

#include "scan/row_builder.h"

namespace daqio::scan {

void RowBuilder::addEventFields(Chunk& chunk, uint32_t count) const {
  for (const Field field : eventFields_) {
    const auto repeat = [&]<class T>(T value) { std::fill_n(chunk.column<T>(field) + chunk.rows, count, value); };
    const auto byTrace = [&](auto valueOf) {
      uint16_t* out = chunk.column<uint16_t>(field) + chunk.rows;
      for (uint32_t i = 0; i < count; i++) out[i] = static_cast<uint16_t>(valueOf(traces_[i]));
    };
    // clang-format off
    switch (field) {
      case Field::Eventnumber: repeat(record_.eventnumber); break;
      case Field::Type: repeat(record_.type); break;
      case Field::Pulser: repeat(record_.pulser); break;
      case Field::NumTraces: repeat(record_.traceCount); break;
      case Field::FpgaTimeNsec: repeat(record_.timing.now); break;
      case Field::FpgaTimeSec: repeat(toSeconds(record_.timing.now)); break;
      case Field::UnixTimeNsec: repeat(record_.unixTime); break;
      case Field::UnixTimeSec: repeat(toSeconds(record_.unixTime)); break;
      case Field::TraceIdx: byTrace([](uint16_t trace) { return trace; }); break;
      case Field::CardAddress: byTrace([&](uint16_t trace) { return config_->tracemap[trace] >> 16; }); break;
      case Field::CardChannel: byTrace([&](uint16_t trace) { return config_->tracemap[trace]; }); break;
      default: break;
    }
    // clang-format on
  }
}

void RowBuilder::addRowFields(Chunk& chunk, const uint8_t* first, uint32_t from, uint32_t to) const {
  const Kernels& kernels = *plan_.kernels;
  const fcio::Config& config = *config_;
  const auto count = static_cast<uint32_t>(config.eventsamples);
  const uint32_t early = baselineSamples_;
  // Row by row, so that the second kernel finds the samples in the first-level cache.
  for (uint32_t i = from; i < to; i++) {
    const uint8_t* row = first + (positions_[i] - positions_[from]) * size_t{record_.rowStride};
    const uint8_t* samples = row + 4;
    int64_t knownMax = -1, knownEarlySum = -1;
    const auto max = [&] {
      return static_cast<uint16_t>(knownMax < 0 ? knownMax = kernels.max(samples, count) : knownMax);
    };
    const auto earlySum = [&] {
      return static_cast<uint64_t>(knownEarlySum < 0 ? knownEarlySum = kernels.sum(samples, early) : knownEarlySum);
    };
    const auto baseline = [&] { return static_cast<double>(earlySum()) / early; };
    // In integers, which are exact, where doubles would cancel.
    const auto noise = [&] {
      return std::sqrt(static_cast<double>(early * kernels.sumOfSquares(samples, early) - earlySum() * earlySum())) /
             early;
    };
    for (const Field field : rowFields_) {
      const auto set = [&]<class T>(T value) { chunk.column<T>(field)[chunk.rows + i] = value; };
      // clang-format off
      switch (field) {
        case Field::FpgaBaseline: set(config.fpgaBaseline(load<uint16_t>(row))); break;
        case Field::FpgaEnergy: set(config.fpgaEnergy(load<uint16_t>(row), load<uint16_t>(row + 2))); break;
        case Field::WfMin: set(kernels.min(samples, count)); break;
        case Field::WfMax: set(max()); break;
        case Field::WfArgmax: set(static_cast<uint16_t>(kernels.find(samples, count, max()))); break;
        case Field::WfSum: set(kernels.sum(samples, count)); break;
        case Field::WfBaseline: set(baseline()); break;
        case Field::WfNoise: set(noise()); break;
        case Field::WfAmplitude: set(max() - baseline()); break;
        case Field::Waveform:
          std::memcpy(chunk.column<uint8_t>(field) + chunk.waveformBytes + size_t{i} * 2 * count, samples, 2 * count);
          break;
        default: break;
      }
      // clang-format on
    }
  }
}

}  // namespace daqio::scan
