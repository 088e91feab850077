#include "io/tcp.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "io/error.h"
#include "io/peer_address.h"

namespace daqio::io {
namespace {

// A handshake takes a round trip, so even a timeout of 0 gives one attempt this long.
constexpr int kHandshakeMs = 1000;

void enable(const Descriptor& socket, int level, int option) {
  const int on = 1;
  setsockopt(socket.get(), level, option, &on, sizeof on);
}

Descriptor nonBlocking(int fd) {
  if (fd >= 0) {
    fcntl(fd, F_SETFD, FD_CLOEXEC);
    fcntl(fd, F_SETFL, O_NONBLOCK);
  }
  return Descriptor(fd);
}

Descriptor configured(int fd) {
  Descriptor socket = nonBlocking(fd);
  if (!socket) return socket;
  enable(socket, IPPROTO_TCP, TCP_NODELAY);
  enable(socket, SOL_SOCKET, SO_KEEPALIVE);
  return socket;
}

// While nobody listens on a local port, the system may pick that port for our own end, which then connects to itself.
bool isConnectedToItself(const Descriptor& socket, const addrinfo& address) {
  sockaddr_storage own{};
  socklen_t size = sizeof own;
  getsockname(socket.get(), reinterpret_cast<sockaddr*>(&own), &size);
  return size == address.ai_addrlen && std::memcmp(&own, address.ai_addr, size) == 0;
}

// Returns 0 or an errno.
int tryConnect(const Descriptor& socket, const addrinfo& address, Wait wait) {
  if (!socket) return errno;
  if (::connect(socket.get(), address.ai_addr, address.ai_addrlen) != 0 && errno != EINPROGRESS) return errno;
  if (wait.timeoutMs >= 0) wait.timeoutMs = std::max(wait.timeoutMs, kHandshakeMs);
  if (!Deadline(wait).poll(socket.get(), POLLOUT)) return ETIMEDOUT;
  int problem = 0;
  socklen_t size = sizeof problem;
  getsockopt(socket.get(), SOL_SOCKET, SO_ERROR, &problem, &size);
  return problem == 0 && isConnectedToItself(socket, address) ? ECONNREFUSED : problem;
}

Descriptor connectTo(const Peer& peer, Wait wait) {
  Deadline retries(wait.withDefault(0));
  const Addresses addresses = resolve(peer, wait);
  for (;;) {
    int problem = 0;
    for (const addrinfo* address = addresses.get(); address; address = address->ai_next) {
      Descriptor socket = configured(::socket(address->ai_family, SOCK_STREAM, 0));
      const int result = tryConnect(socket, *address, wait);
      if (result == 0) return socket;
      if (problem != ECONNREFUSED) problem = result;
    }
    if (problem != ECONNREFUSED || !retries.pause()) throw SystemError(problem, "connect", peer.name);
  }
}

}  // namespace

Descriptor openTcp(const Peer& peer, Wait wait) {
  if (peer.kind == Peer::Kind::TcpConnect) return connectTo(peer, wait);
  Deadline deadline(wait);
  if (Descriptor socket = acceptClient(listenOn(peer, wait), peer, deadline)) return socket;
  throw SystemError(ETIMEDOUT, "accept", peer.name, "nobody connected in " + std::to_string(wait.timeoutMs) + " ms");
}

Descriptor listenOn(const Peer& peer, Wait wait) {
  const Addresses addresses = resolve(peer, wait);
  const addrinfo& address = preferIpv4(addresses);
  Descriptor listener = configured(::socket(address.ai_family, SOCK_STREAM, 0));
  if (!listener) throw SystemError(errno, "socket", peer.name);
  enable(listener, SOL_SOCKET, SO_REUSEADDR);
  if (bind(listener.get(), address.ai_addr, address.ai_addrlen) != 0 || listen(listener.get(), 1) != 0) {
    throw SystemError(errno, "listen", peer.name);
  }
  return listener;
}

Descriptor acceptClient(const Descriptor& listener, const Peer& peer, Deadline& deadline) {
  while (deadline.poll(listener.get(), POLLIN)) {
    if (Descriptor socket = configured(accept(listener.get(), nullptr, nullptr))) return socket;
    if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) throw SystemError(errno, "accept", peer.name);
  }
  return Descriptor();
}

Descriptor openUdp(const Peer& peer, Wait wait) {
  const Addresses addresses = resolve(peer, wait);
  const addrinfo& address = preferIpv4(addresses);
  Descriptor socket = nonBlocking(::socket(address.ai_family, SOCK_DGRAM, 0));
  if (!socket || ::connect(socket.get(), address.ai_addr, address.ai_addrlen) != 0) {
    throw SystemError(errno, "connect", peer.name);
  }
  return socket;
}

}  // namespace daqio::io
