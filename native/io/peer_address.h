#pragma once

#include <netdb.h>

#include <memory>

#include "io/peer.h"
#include "io/wait.h"

namespace daqio::io {

using Addresses = std::shared_ptr<const addrinfo>;

// The addresses of a socket peer, as a list with at least one entry. The lookup of a name ends at the timeout and at
// the cancel flag. Throws SystemError or Cancelled.
Addresses resolve(const Peer& peer, Wait wait);

// FlashCam's programs speak only IPv4. Where one address must be chosen, it is therefore the first of that family.
const addrinfo& preferIpv4(const Addresses& addresses);

}  // namespace daqio::io
