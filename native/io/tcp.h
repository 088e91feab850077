#pragma once

#include "io/descriptor.h"
#include "io/peer.h"
#include "io/wait.h"

namespace daqio::io {

// Connects, or accepts one connection, and returns the non-blocking socket. Throws SystemError.
Descriptor openTcp(const Peer& peer, Wait wait);

}  // namespace daqio::io
