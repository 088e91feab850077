#pragma once

#include "addon/stream/hub.h"
#include "rogue/stream/master.h"
#include "rogue/stream/replay.h"
#include "rogue/stream/stream_writer.h"

namespace daqio::addon {

// The sides of a node: a slave, a master, or one stage that is both.
struct Parts {
  std::shared_ptr<stream::Slave> slave;
  std::shared_ptr<stream::Master> master;
  std::shared_ptr<stream::Replay> replay;
};

// Builds what a NodeRecipe of lib/native/stream.ts describes.
Parts makeParts(const std::shared_ptr<Hub>& hub, uint32_t id, Napi::Object recipe);

// Opens `input`, a peer or a Source, for a replay with these ReplaySettings.
stream::Replay::Player makePlayer(Napi::Value input, Napi::Object settings);

// The writer of JavaScript's StreamWriter object.
std::shared_ptr<stream::StreamWriter> writerOf(Napi::Value object);

}  // namespace daqio::addon
