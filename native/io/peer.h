#pragma once

#include <cstdint>
#include <string>

namespace daqio::io {

// Where bytes come from or go to: a path, file://PATH, lockedfile://PATH, -, tcp://connect/PORT/HOST or
// tcp://listen/PORT[/HOST].
struct Peer {
  enum class Kind { File, LockedFile, Standard, TcpConnect, TcpListen };

  // Throws std::invalid_argument for a malformed TCP peer.
  static Peer parse(const std::string& text);

  bool isTcp() const { return kind == Kind::TcpConnect || kind == Kind::TcpListen; }

  Kind kind = Kind::File;
  std::string name;  // for messages; a file's path
  std::string host;
  uint16_t port = 0;
};

}  // namespace daqio::io
