#include "scan/pulse/parameters.h"

#include <stdexcept>

namespace daqio::scan {

void PulseParameters::requireFit(const fcio::Config& config, const std::string& path) const {
  using std::to_string;
  const int64_t samples = config.eventsamples;
  std::string faults;
  const auto require = [&](bool holds, const char* rule, auto describe) {
    if (!holds) faults += (faults.empty() ? "" : "; ") + describe() + ", but " + rule;
  };
  const auto requireRange = [&](const char* name, std::optional<int64_t> value, int64_t least, int64_t most) {
    if (!value || (*value >= least && *value <= most)) return;
    faults += (faults.empty() ? "" : "; ") + std::string(name) + " is " + to_string(*value) + ", but must be from " +
              to_string(least) + " to " + to_string(most);
  };
  requireRange("baselineSamples", baselineSamples, 2, samples);
  requireRange("rise", rise, 1, flat ? std::max(rise.value_or(0), samples) : samples / 2);
  requireRange("flat", flat, 0, rise ? std::max(flat.value_or(0), samples) : samples - 2);
  require(!rise || !flat || 2 * *rise + *flat <= samples, "2 * rise + flat must be at most the number of samples",
          [&] { return "rise is " + to_string(*rise) + " and flat is " + to_string(*flat); });
  require(pickoff.value_or(0) >= 0, "must be 0 or more", [&] { return "pickoff is " + to_string(*pickoff); });
  requireRange("tailStart", tailStart, 0, samples - 2);
  requireRange("chargeStart", chargeStart, 0, samples - 1);
  requireRange("chargeEnd", chargeEnd, 1, samples);
  require(!chargeStart || !chargeEnd || *chargeStart < *chargeEnd, "the start must come before the end",
          [&] { return "chargeStart is " + to_string(*chargeStart) + " and chargeEnd is " + to_string(*chargeEnd); });
  if (faults.empty()) return;
  throw std::out_of_range("the pulse parameters do not fit the waveforms of " + path + ", which have " +
                          to_string(samples) + " samples: " + faults);
}

const PulseParameters& pulseParametersFor(const std::vector<PulseParameters>& choices, const fcio::Config& config,
                                          const std::string& path) {
  for (const PulseParameters& choice : choices) {
    if (choice.streamid && *choice.streamid != config.streamid) continue;
    if (choice.forSamples.value_or(config.eventsamples) == config.eventsamples &&
        choice.forAdcBits.value_or(config.adcbits) == config.adcbits &&
        choice.forTraces.value_or(config.traces()) >= config.traces()) {
      choice.requireFit(config, path);
      return choice;
    }
  }
  throw std::out_of_range("the pulse parameters were estimated from other waveforms than those of stream " +
                          std::to_string(config.streamid) + " in " + path + " (" + std::to_string(config.traces()) +
                          " traces of " + std::to_string(config.eventsamples) +
                          " samples). Read that input by itself, or give all the parameters, in samples");
}

}  // namespace daqio::scan
