#include "io/peer.h"

#include <charconv>
#include <optional>
#include <stdexcept>
#include <string_view>

namespace daqio::io {
namespace {

bool takePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

// Parses `prefix` and then PORT[/HOST].
std::optional<Peer> parseSocket(const std::string& text, std::string_view prefix, Peer::Kind kind) {
  Peer peer{kind, text};
  std::string_view rest = text;
  if (!takePrefix(rest, prefix)) return {};
  const auto [end, problem] = std::from_chars(rest.data(), rest.data() + rest.size(), peer.port);
  rest.remove_prefix(static_cast<size_t>(end - rest.data()));
  if (problem != std::errc() || peer.port == 0 || !(rest.empty() || takePrefix(rest, "/"))) return {};
  if (rest.size() > 2 && rest.starts_with('[') && rest.ends_with(']')) rest = rest.substr(1, rest.size() - 2);
  const bool connects = kind == Peer::Kind::TcpConnect || kind == Peer::Kind::UdpConnect;
  peer.host = connects && rest.empty() ? "localhost" : rest;
  return peer;
}

[[noreturn]] void refuseSocketPeer(const std::string& forms, const std::string& text) {
  throw std::invalid_argument("peer must be " + forms + " with a port from 1 to 65535, but is '" + text + "'");
}

}  // namespace

Peer Peer::parse(const std::string& text) {
  if (text.find('\0') != std::string::npos) throw std::invalid_argument("peer must not hold a null character");
  std::string_view rest = text;
  // The standard streams of Node's child processes are sockets, which cannot be opened by their names in /dev.
  if (text == "-" || text == "/dev/stdin" || text == "/dev/stdout") return {Kind::Standard, text};
  if (text.starts_with("tcp://")) {
    if (const auto peer = parseSocket(text, "tcp://connect/", Kind::TcpConnect)) return *peer;
    if (const auto peer = parseSocket(text, "tcp://listen/", Kind::TcpListen)) return *peer;
    refuseSocketPeer("tcp://connect/PORT/HOST or tcp://listen/PORT[/HOST]", text);
  }
  if (takePrefix(rest, "lockedfile://")) return {Kind::LockedFile, std::string(rest)};
  takePrefix(rest, "file://");
  return {Kind::File, std::string(rest)};
}

Peer Peer::parseForC(const std::string& text) {
  if (!text.starts_with("tcp://serve") && !text.starts_with("udp://")) return parse(text);
  if (const auto peer = parseSocket(text, "tcp://serve/", Kind::TcpServe)) return *peer;
  if (const auto peer = parseSocket(text, "udp://connect/", Kind::UdpConnect)) return *peer;
  refuseSocketPeer("tcp://serve/PORT[/HOST] or udp://connect/PORT/HOST", text);
}

}  // namespace daqio::io
