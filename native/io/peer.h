#pragma once

#include <cstdint>
#include <string>

namespace daqio::io {

// Where bytes come from or go to: a path, file://PATH, lockedfile://PATH, -, tcp://connect/PORT[/HOST] or
// tcp://listen/PORT[/HOST]. HOST is a name or an address. An IPv6 address may stand in brackets.
struct Peer {
  enum class Kind { File, LockedFile, Standard, TcpConnect, TcpListen, TcpServe, UdpConnect };

  // Throws std::invalid_argument for a malformed TCP peer.
  static Peer parse(const std::string& text);
  // Also takes the two peers that only the C library has: tcp://serve/PORT[/HOST] and udp://connect/PORT[/HOST].
  static Peer parseForC(const std::string& text);

  bool isTcp() const { return kind == Kind::TcpConnect || kind == Kind::TcpListen || kind == Kind::TcpServe; }
  bool isSocket() const { return isTcp() || kind == Kind::UdpConnect; }

  Kind kind = Kind::File;
  std::string name;  // for messages; a file's path
  std::string host;  // empty for a listener on all interfaces
  uint16_t port = 0;
};

}  // namespace daqio::io
