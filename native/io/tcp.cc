#include "io/tcp.h"

#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>

#include "io/error.h"

namespace daqio::io {
namespace {

// A handshake takes a round trip, so even a timeout of 0 gives one attempt this long.
constexpr int kHandshakeMs = 1000;

using Addresses = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

Addresses resolve(const Peer& peer) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  hints.ai_flags = AI_NUMERICSERV | (peer.host.empty() ? AI_PASSIVE : 0);
  addrinfo* list = nullptr;
  const char* host = peer.host.empty() ? nullptr : peer.host.c_str();
  if (const int problem = getaddrinfo(host, std::to_string(peer.port).c_str(), &hints, &list)) {
    throw SystemError(EHOSTUNREACH, "getaddrinfo", peer.name, "host '" + peer.host + "': " + gai_strerror(problem));
  }
  return {list, freeaddrinfo};
}

void enable(const Descriptor& socket, int level, int option) {
  const int on = 1;
  setsockopt(socket.get(), level, option, &on, sizeof on);
}

Descriptor configured(int fd) {
  Descriptor socket(fd);
  if (!socket) return socket;
  fcntl(fd, F_SETFD, FD_CLOEXEC);
  fcntl(fd, F_SETFL, O_NONBLOCK);
  enable(socket, IPPROTO_TCP, TCP_NODELAY);
  enable(socket, SOL_SOCKET, SO_KEEPALIVE);
  return socket;
}

// Retries against a closed local port can be given that very port as their own, and then "succeed".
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
  const Addresses addresses = resolve(peer);
  Deadline retries(wait.withDefault(0));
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

Descriptor acceptOne(const Peer& peer, Wait wait) {
  const Addresses addresses = resolve(peer);
  // FlashCam's programs speak IPv4 only, so a name with both kinds of address listens on that one.
  const addrinfo* address = addresses.get();
  for (const addrinfo* other = address; other && address->ai_family != AF_INET; other = other->ai_next) {
    if (other->ai_family == AF_INET) address = other;
  }
  const Descriptor listener = configured(::socket(address->ai_family, SOCK_STREAM, 0));
  if (!listener) throw SystemError(errno, "socket", peer.name);
  enable(listener, SOL_SOCKET, SO_REUSEADDR);
  if (bind(listener.get(), address->ai_addr, address->ai_addrlen) != 0 || listen(listener.get(), 1) != 0) {
    throw SystemError(errno, "listen", peer.name);
  }
  for (Deadline deadline(wait); deadline.poll(listener.get(), POLLIN);) {
    if (Descriptor socket = configured(accept(listener.get(), nullptr, nullptr))) return socket;
    if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) throw SystemError(errno, "accept", peer.name);
  }
  throw SystemError(ETIMEDOUT, "accept", peer.name, "nobody connected in " + std::to_string(wait.timeoutMs) + " ms");
}

}  // namespace

Descriptor openTcp(const Peer& peer, Wait wait) {
  return peer.kind == Peer::Kind::TcpListen ? acceptOne(peer, wait) : connectTo(peer, wait);
}

}  // namespace daqio::io
