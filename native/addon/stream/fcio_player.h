#pragma once

#include "fcio/decoder.h"
#include "rogue/stream/players.h"

namespace daqio::addon {

// Sends each FCIO record as a frame, with its tag as the channel and the number of its Config as the flags. The numbers
// continue from `lastConfig`. Each Config is also passed to JavaScript's decoder before any frame that needs it. This
// code is in the addon because it depends on both formats.
void playFcio(stream::Input& input, const fcio::DecoderOptions& options, uint16_t lastConfig,
              stream::Replay::Output& output);

}  // namespace daqio::addon
