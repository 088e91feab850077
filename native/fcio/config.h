#pragma once

#include <cstdint>
#include <vector>

namespace daqio::fcio {

struct Config {
  int32_t adcs = 0, triggers = 0, eventsamples = 0, blprecision = 0, sumlength = 0, adcbits = 0;
  int32_t mastercards = 0, triggercards = 0, adccards = 0, gps = 0, streamid = 0;
  std::vector<uint32_t> tracemap;  // always traces() long

  bool operator==(const Config&) const = default;

  uint32_t traces() const { return static_cast<uint32_t>(adcs + triggers); }
  // A row is the FPGA's baseline and energy, and then the samples.
  uint32_t rowBytes() const { return 2 * static_cast<uint32_t>(eventsamples + 2); }

  double fpgaBaseline(uint16_t baseline) const { return static_cast<double>(baseline) / blprecision; }

  double fpgaEnergy(uint16_t baseline, uint16_t energy) const {
    if (adcbits != 12) return energy;
    const double scale = static_cast<double>(sumlength) / blprecision;
    return scale >= 1 ? scale * (energy - baseline) : energy - scale * baseline;
  }
};

}  // namespace daqio::fcio
