#pragma once

#include "io/descriptor.h"
#include "io/peer.h"
#include "io/wait.h"

namespace daqio::io {

// All sockets are non-blocking. The functions throw SystemError or Cancelled.

// Connects, or accepts one connection.
Descriptor openTcp(const Peer& peer, Wait wait);

// The two steps of accepting a connection. acceptClient() gives an empty Descriptor at the deadline.
Descriptor listenOn(const Peer& peer, Wait wait);
Descriptor acceptClient(const Descriptor& listener, const Peer& peer, Deadline& deadline);

// A UDP socket that sends to the peer, and receives only from it.
Descriptor openUdp(const Peer& peer, Wait wait);

}  // namespace daqio::io
