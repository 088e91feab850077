#pragma once

#include <napi.h>

namespace daqio::addon {

// The doubles that JavaScript gets for a run of a scan's rows under one Config.
struct ScanSegment {
  double config, firstRow, endRow, firstWaveformByte;
};

// The doubles that JavaScript gets for a Rogue record that gave no row, or that may be config.
struct FrameNote {
  double kind, rowsBefore, offset, channel, size;
};

// Exports each offset and enum value that lib/native declares too, so that test/native/layouts.test.mjs can compare.
void initLayouts(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
