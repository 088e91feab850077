#pragma once

#include "fcio/decoder.h"
#include "rogue/stream/players.h"

namespace daqio::addon {

// Sends each FCIO record as a frame, with its tag as the channel and the number of its Config as the flags. Configs
// are numbered on from `lastConfig`, and each is shared as context first. It lies here since it needs both formats.
void playFcio(stream::Input& input, const fcio::DecoderOptions& options, uint16_t lastConfig,
              stream::Replay::Output& output);

}  // namespace daqio::addon
