// The FCIO functions for connections, tags and frames.
#include "capi/connect.h"

#include "capi/output.h"

namespace daqio::capi {

std::unique_ptr<Stream> connectFcio(const char* peer, int direction, int timeoutMs, int bufferKib) {
  // Programs pass sizes in bytes by mistake.
  constexpr int kLargestBufferKib = 64 << 10;
  const std::string name = required(peer, "the peer");
  const bool reads = direction == 'r' || direction == 'R';
  if (!reads && direction != 'w' && direction != 'W') {
    throw std::invalid_argument("the direction must be 'r' or 'w', but is " + std::to_string(direction));
  }
  auto stream = std::make_unique<Stream>(fcio::kProtocolName, timeoutMs, std::min(bufferKib, kLargestBufferKib),
                                         isReported(kError));
  reads ? stream->open(name, timeoutMs, Stream::Opener::Fcio) : stream->create(name, timeoutMs, Stream::Opener::Fcio);
  report(kInfo, name + (reads ? ": open for reading" : ": open for writing"));
  return stream;
}

void resume(Stream& stream) {
  if (!stream.f) throw std::logic_error("the stream is closed");
  if (!std::exchange(stream.isStatusTemporary, false)) {
    throw std::logic_error(stream.name() + ": an earlier call has failed (" + tmio_status_str(&stream) + ")");
  }
  stream.status = TMIO_OKAY;
}

}  // namespace daqio::capi

using namespace daqio;
using namespace daqio::capi;

FCIOStream FCIOConnect(const char* name, int direction, int timeout, int buffer) {
  return guarded<FCIOStream>(__func__, nullptr,
                             [&] { return connectFcio(name, direction, timeout, buffer).release()->handle(); });
}

int FCIODisconnect(FCIOStream x) {
  return guarded(__func__, -1, [&] {
    const std::unique_ptr<Stream> stream(&Stream::of(x));
    if (!stream->f) return 0;
    const std::string name = stream->name();
    const bool hasLostBytes = stream->hasWriteFailed() || stream->bytes().status == BUFIO_NOSPACE;
    stream->close(Output::timeoutFor(*stream));
    if (hasLostBytes) throw std::runtime_error(name + ": an earlier write has failed, so the stream is incomplete");
    report(kInfo, name + ": closed");
    return 0;
  });
}

int FCIOFlush(FCIOStream x) {
  return guarded(__func__, -1, [&] {
    Stream& stream = usable(x);
    if (stream.bytes().canWrite()) Output(stream).flush();
    return 0;
  });
}

int FCIOTimeout(FCIOStream x, int timeout_ms) {
  return guarded(__func__, -1, [&] { return Stream::of(x).setTimeout(timeout_ms); });
}

int FCIOWriteMessage(FCIOStream x, int tag) {
  return guarded(__func__, -1, [&] {
    Output output(usable(x));
    if (tag < 1 || tag > TMIO_MAX_TAG) {
      throw std::out_of_range("the tag must be from 1 to 1000000000, but is " + std::to_string(tag));
    }
    output.writeTag(tag);
    return 0;
  });
}

int FCIOWrite(FCIOStream x, int size, void* data) {
  return guarded(__func__, -1, [&] {
    Stream& stream = usable(x);
    required(data, "the data");
    if (size < 0) return 0;
    Output output(stream);
    if (stream.state != TMIO_WRITING) throw std::logic_error(stream.name() + ": FCIOWriteMessage must come first");
    output.writeFrame(data, static_cast<size_t>(size));
    return size;
  });
}

int FCIOReadMessage(FCIOStream x) {
  return guarded(__func__, -1, [&] {
    Stream& stream = usable(x);
    return reading(stream, [&](Input& input) { return input.nextTag(stream.bytes().patience()); });
  });
}

int FCIORead(FCIOStream x, int size, void* data) {
  return guarded(__func__, -1, [&] {
    Stream& stream = usable(x);
    if (size < 0) throw std::out_of_range("the size is " + std::to_string(size));
    const MutableBytes into(static_cast<uint8_t*>(required(data, "the data")), static_cast<size_t>(size));
    const int result = reading(stream, [&](Input& input) { return input.nextFrame(into, stream.bytes().patience()); });
    if (result == -1) noteFailedRead(stream, TMIO_ETIMEDOUT);
    return result;
  });
}

int FCIOWaitMessage(FCIOStream x, int tmo) {
  return guarded(__func__, -1, [&] {
    Stream& stream = usable(x);
    if (stream.bytes().canWrite()) Output(stream).flush();
    if (!stream.bytes().canRead()) return 0;
    return reading(stream, [&](Input& input) {
      if (input.awaitTag(tmo)) return 1;
      if (!input.isClosed()) return 0;
      noteFailedRead(stream, TMIO_EREAD);
      return -1;
    });
  });
}
