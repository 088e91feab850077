// What a Replay can play.
#pragma once

#include "io/window.h"
#include "rogue/stream/replay.h"

namespace daqio::stream {

struct Input {
  // Opens a file at once, so that a wrong path throws to the caller. A TCP peer is left to the player's thread.
  void openUnlessTcp() {
    if (!peer.isTcp()) open({timeoutMs});
  }
  void open(io::Wait wait) {
    if (!window) window = std::make_unique<io::Window>(io::openSource(peer, compression, wait));
  }

  io::Peer peer;  // with no name for bytes in memory
  std::unique_ptr<io::Window> window;
  io::Compression compression = io::Compression::Auto;
  int timeoutMs = io::kNaturalTimeout;
  bool strict = false;
  bool recover = false;
};

// Sends each Rogue record that is not empty, and goes on through the segments of a split run.
void playRogue(Input& input, Replay::Output& output);

// What a player throws when a pipe or a socket stays silent. A file that stops growing has simply ended.
SystemError silence(const io::Source& source);

}  // namespace daqio::stream
