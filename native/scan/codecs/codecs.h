// This folder holds the arithmetic of LEGEND's raw tier, as plain functions of one waveform: the two waveform codecs
// (here), the processors of an out_spec (processors.h), casts between number types (cast.h), and two encoders for
// HDF5's chunks (deflate_runs.h, lzf.h). docs/formats/raw-tier.md defines the codecs and processors.
// native/addon/chunks calls them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace daqio::scan::codecs {

// The sample count of radware_sigcompress is a signed 16-bit word.
inline constexpr size_t kMostRadwareSamples = 32767;

// Noise takes two bytes a sample, plus four words for each block of at least 48 samples.
constexpr size_t radwareBound(size_t samples) { return 2 * samples + 10 * (samples / 48 + 1) + 8; }
constexpr size_t uleb128Bound(size_t samples) { return 5 * samples; }

// Each writes at most its bound to `out`, and returns the number of bytes. Radware's samples are already shifted.
size_t encodeRadware(std::span<const int16_t> samples, uint8_t* out);
size_t encodeUleb128(std::span<const int32_t> samples, uint8_t* out);

}  // namespace daqio::scan::codecs
