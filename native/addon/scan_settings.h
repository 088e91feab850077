#pragma once

#include <napi.h>

#include "scan/plan.h"

namespace daqio::addon {

// A whole number of 0 or more, and `otherwise` for any other value.
uint64_t countOr(Napi::Value value, uint64_t otherwise);

// From NativePulseParameters.
scan::PulseParameters pulseParametersOf(Napi::Object settings);

// Exports the table of fields, and the calls that work on one waveform.
void initScanFields(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
