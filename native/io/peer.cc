#include "io/peer.h"

#include <charconv>
#include <stdexcept>
#include <string_view>

namespace daqio::io {
namespace {

bool takePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

Peer parseTcp(const std::string& text, std::string_view rest) {
  Peer peer{Peer::Kind::TcpConnect, text};
  const bool connects = takePrefix(rest, "connect/");
  const bool listens = !connects && takePrefix(rest, "listen/");
  const auto [end, problem] = std::from_chars(rest.data(), rest.data() + rest.size(), peer.port);
  rest.remove_prefix(static_cast<size_t>(end - rest.data()));
  if (!(connects || listens) || problem != std::errc() || peer.port == 0 || !(rest.empty() || takePrefix(rest, "/"))) {
    throw std::invalid_argument(
        "peer must be tcp://connect/PORT/HOST or tcp://listen/PORT[/HOST] with a port from 1 to 65535, but is '" +
        text + "'");
  }
  if (listens) peer.kind = Peer::Kind::TcpListen;
  peer.host = connects && rest.empty() ? "localhost" : rest;
  return peer;
}

}  // namespace

Peer Peer::parse(const std::string& text) {
  if (text.find('\0') != std::string::npos) throw std::invalid_argument("peer must not hold a null character");
  std::string_view rest = text;
  // Where these are sockets, as they are for a child of Node, they cannot be opened by name.
  if (text == "-" || text == "/dev/stdin" || text == "/dev/stdout") return {Kind::Standard, text};
  if (takePrefix(rest, "tcp://")) return parseTcp(text, rest);
  if (takePrefix(rest, "lockedfile://")) return {Kind::LockedFile, std::string(rest)};
  takePrefix(rest, "file://");
  return {Kind::File, std::string(rest)};
}

}  // namespace daqio::io
