// Connections, tags and frames.
#include "capi/stream.h"

#include <charconv>

namespace daqio::capi {
namespace {

constexpr int kDefaultBufferKib = 256, kMaxBufferKib = 64 << 10;

// The block of mem://ADDRESS/SIZE, with the address in hexadecimal, as %p prints it.
std::optional<MutableBytes> memoryBlockOf(const std::string& peer) {
  constexpr std::string_view kScheme = "mem://";
  if (!peer.starts_with(kScheme)) return {};
  const char *start = peer.data() + kScheme.size(), *end = peer.data() + peer.size();
  if (start[0] == '0' && (start[1] == 'x' || start[1] == 'X')) start += 2;
  uintptr_t address = 0;
  size_t size = 0;
  const char* slash = std::from_chars(start, end, address, 16).ptr;
  if (address != 0 && *slash == '/') {
    const auto [last, problem] = std::from_chars(slash + 1, end, size);
    if (problem == std::errc() && last == end) return MutableBytes(reinterpret_cast<uint8_t*>(address), size);
  }
  throw std::invalid_argument("a memory peer must be mem://ADDRESS/SIZE, as from \"mem://%p/%zu\", but is " + peer);
}

}  // namespace

Stream::Stream(const char* peer, int direction, int timeoutMs, int bufferKib)
    : name(required(peer, "the peer")), timeoutMs(timeoutMs) {
  const std::optional<MutableBytes> block = memoryBlockOf(name);
  if (direction == 'r' || direction == 'R') {
    input_.emplace(block ? Feed(*block, name) : Feed(openSource(io::Peer::parse(name), io::Compression::Auto, wait())),
                   wait());
  } else if (direction == 'w' || direction == 'W') {
    const auto kib = static_cast<size_t>(bufferKib > 0 ? std::min(bufferKib, kMaxBufferKib) : kDefaultBufferKib);
    output_ =
        block ? Output(*block) : Output(openSink(io::Peer::parse(name), {io::Compression::Auto}, wait()), kib << 10);
    output_->writeProtocolHeader(wait());
  } else {
    throw std::invalid_argument("the direction must be 'r' or 'w', but is " + std::to_string(direction));
  }
  report(kInfo, name + (isInput() ? ": open for reading" : ": open for writing"));
}

void Stream::refuseDirection(const char* direction) const {
  throw std::logic_error(name + ": the stream is open for " + direction);
}

}  // namespace daqio::capi

using namespace daqio;
using namespace daqio::capi;

FCIOStream FCIOConnect(const char* name, int direction, int timeout, int buffer) {
  return guarded<FCIOStream>(__func__, nullptr, [&] { return new Stream(name, direction, timeout, buffer); });
}

int FCIODisconnect(FCIOStream x) {
  return guarded(__func__, -1, [&] {
    const std::unique_ptr<Stream> stream(&Stream::of(x));
    if (!stream->isInput()) stream->output().close(stream->wait());
    report(kInfo, stream->name + ": closed");
    return 0;
  });
}

int FCIOFlush(FCIOStream x) {
  return guarded(__func__, -1, [&] {
    Stream& stream = Stream::of(x);
    if (!stream.isInput()) stream.output().flush(stream.wait());
    return 0;
  });
}

int FCIOTimeout(FCIOStream x, int timeout_ms) {
  return guarded(__func__, -1, [&] { return std::exchange(Stream::of(x).timeoutMs, timeout_ms); });
}

int FCIOWriteMessage(FCIOStream x, int tag) {
  return guarded(__func__, -1, [&] {
    Stream& stream = Stream::of(x);
    if (tag < 1 || tag >= -fcio::kProtocolWord) {
      throw std::out_of_range("the tag must be from 1 to 1000000000, but is " + std::to_string(tag));
    }
    stream.output().writeTag(tag, stream.wait());
    return 0;
  });
}

int FCIOWrite(FCIOStream x, int size, void* data) {
  return guarded(__func__, -1, [&] {
    Stream& stream = Stream::of(x);
    required(data, "the data");
    if (size >= 0) stream.output().writeFrame(data, static_cast<size_t>(size), stream.wait());
    return std::max(size, 0);
  });
}

int FCIOReadMessage(FCIOStream x) {
  return guarded(__func__, -1, [&] {
    Stream& stream = Stream::of(x);
    return stream.input().nextTag(stream.wait());
  });
}

int FCIORead(FCIOStream x, int size, void* data) {
  return guarded(__func__, -1, [&] {
    Stream& stream = Stream::of(x);
    if (size < 0) throw std::out_of_range("the size is " + std::to_string(size));
    const MutableBytes into(static_cast<uint8_t*>(required(data, "the data")), static_cast<size_t>(size));
    return stream.input().nextFrame(into, stream.wait());
  });
}

int FCIOWaitMessage(FCIOStream x, int tmo) {
  return guarded(__func__, -1, [&] {
    Input& input = Stream::of(x).input();
    return input.peekTag(Stream::waitOf(tmo)) != 0 ? 1 : input.isClosed() ? -1 : 0;
  });
}
