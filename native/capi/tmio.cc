// The functions of tmio.h.
#include <cstdio>

#include "capi/stream.h"

using namespace daqio;
using namespace daqio::capi;

namespace {

enum TmioDebug { kErrors = 1, kConnections, kTags };

void printDebug(const Stream& stream, TmioDebug level, const char* function, const std::string& text) {
  if (stream.debug >= level) std::fprintf(stderr, "%s: %s\n", function, text.c_str());
}

// Runs `work` on the stream. A failure gives -1, and sets the status to `failure` unless it calls for another.
template <class Work>
int settingStatus(const char* function, tmio_stream* handle, tmio_stream_status failure, Work work) {
  return guarded(function, -1, [&] {
    Stream& stream = Stream::of(handle);
    try {
      return work(stream);
    } catch (const std::exception& error) {
      // A failed write has set the status already.
      if (stream.status == TMIO_OKAY || failure == TMIO_ENOTCONN) stream.status = Stream::statusFor(error, failure);
      printDebug(stream, kErrors, function, error.what());
      return -1;
    }
  });
}

// The same, for the calls that a negative status stops.
template <class Work>
int transferring(const char* function, tmio_stream* handle, tmio_stream_status failure, Work work) {
  if (handle && handle->status != TMIO_OKAY) return -1;
  return settingStatus(function, handle, failure, work);
}

// Wrong use fails the call, and leaves the status alone.
int refuseUse(const Stream& stream, const char* function, const std::string& text) {
  printDebug(stream, kErrors, function, text);
  return -1;
}

// Fails a read that `stop`, a bufio status, has ended.
[[noreturn]] void refuseStop(Stream& stream, int stop, bool isInHeader = false) {
  const std::string cause = stop == BUFIO_TIMEDOUT ? "the timeout has passed"
                            : stop == BUFIO_EOF    ? "the input ends"
                                                   : std::strerror(-stop);
  throw StreamError(isInHeader ? TMIO_EHANDSHAKE
                    : stop < 0 ? TMIO_EREAD
                               : TMIO_ETIMEDOUT,
                    stream.name() + ": at byte " + std::to_string(stream.bytes().feed().offset()) + ": " + cause +
                        (isInHeader ? " inside a protocol header" : ""));
}

// Returns once Stream::word() can be read. False at a timeout or the end between frames, which is no failure.
bool reachWord(Stream& stream, Patience patience, bool mustFind = false) {
  const int stop = stream.findWord(patience);
  if (stop == BUFIO_OKAY) [[likely]]
    return true;
  const bool isInHeader = !stream.isSkipping() && stream.bytes().feed().bytes().size() >= 4;
  if (mustFind || stop < 0 || isInHeader || stream.isSkipping()) refuseStop(stream, stop, isInHeader);
  return false;
}

void finishFrame(Stream& stream) {
  if (const int stop = stream.finishSkip(stream.bytes().patience())) refuseStop(stream, stop);
}

// Passes over frames until a tag is next. `patience` is for the start of each frame or tag.
bool reachTag(Stream& stream, Patience patience) {
  while (reachWord(stream, patience)) {
    if (stream.word() < 0) return true;
    stream.skipFrame();
    finishFrame(stream);
  }
  return false;
}

void closeReporting(const char* function, Stream& stream) {
  try {
    if (stream.f) printDebug(stream, kConnections, function, stream.name() + ": closing");
    stream.close(stream.f ? stream.bytes().io_timeout_ms : 0);
  } catch (const std::exception& error) {
    // The result cannot say that data was lost, so this line does not depend on the stream's debug level.
    report(kError, error.what(), function);
  }
}

int connectStream(const char* function, tmio_stream* handle, const char* peer, int timeoutMs,
                  void (Stream::*connect)(const std::string&, int, Stream::Opener)) {
  return settingStatus(function, handle, TMIO_ENOTCONN, [&](Stream& stream) -> int {
    closeReporting(function, stream);
    (stream.*connect)(required(peer, "the peer"), timeoutMs, Stream::Opener::Tmio);
    printDebug(stream, kConnections, function, stream.name() + ": open");
    return stream.type;
  });
}

}  // namespace

tmio_stream* tmio_init(const char* protocol, int timeout, int bufkb, int debug) {
  return guarded<tmio_stream*>(__func__, nullptr,
                               [&] { return new Stream(required(protocol, "the protocol"), timeout, bufkb, debug); });
}

int tmio_create(tmio_stream* handle, const char* peer, int connect_timeout) {
  return connectStream(__func__, handle, peer, connect_timeout, &Stream::create);
}

int tmio_open(tmio_stream* handle, const char* peer, int connect_timeout) {
  return connectStream(__func__, handle, peer, connect_timeout, &Stream::open);
}

int tmio_close(tmio_stream* handle) {
  return guarded(__func__, -1, [&] { return closeReporting("tmio_close", Stream::of(handle)), 0; });
}

int tmio_delete(tmio_stream* handle) {
  return guarded(__func__, -1, [&] {
    const std::unique_ptr<Stream> stream(&Stream::of(handle));
    closeReporting("tmio_delete", *stream);
    return 0;
  });
}

int tmio_write_tag(tmio_stream* handle, int tag) {
  return transferring(__func__, handle, TMIO_EWRITE, [&](Stream& stream) {
    if (tag < 1 || tag > TMIO_MAX_TAG) {
      return refuseUse(stream, "tmio_write_tag", "the tag must be from 1 to 1000000000, but is " + std::to_string(tag));
    }
    stream.writeTag(tag, stream.bytes().io_timeout_ms);
    if (stream.debug >= kTags) printDebug(stream, kTags, "tmio_write_tag", "tag " + std::to_string(tag));
    return 0;
  });
}

int tmio_write_data(tmio_stream* handle, void* data, int size) {
  return transferring(__func__, handle, TMIO_EWRITE, [&](Stream& stream) {
    if (stream.state != TMIO_WRITING) return refuseUse(stream, "tmio_write_data", "a tag must be written first");
    if (size < 0) return 0;
    if (size > 0 && !data) return refuseUse(stream, "tmio_write_data", "the data is null");
    stream.writeFrame(data, static_cast<size_t>(size), stream.bytes().io_timeout_ms);
    return size;
  });
}

int tmio_flush(tmio_stream* handle) {
  return transferring(__func__, handle, TMIO_EFLUSH,
                      [](Stream& stream) { return stream.flush(stream.bytes().io_timeout_ms), 0; });
}

int tmio_sync(tmio_stream* handle) {
  return transferring(__func__, handle, TMIO_EFLUSH,
                      [](Stream& stream) { return stream.flush(stream.bytes().io_timeout_ms, true), 0; });
}

int tmio_read_tag(tmio_stream* handle) {
  return transferring(__func__, handle, TMIO_EREAD, [](Stream& stream) {
    if (!reachTag(stream, stream.bytes().patience())) return 0;
    const int tag = stream.takeTag();
    if (stream.debug >= kTags) printDebug(stream, kTags, "tmio_read_tag", "tag " + std::to_string(tag));
    return tag;
  });
}

int tmio_read_data(tmio_stream* handle, void* data, int size) {
  return transferring(__func__, handle, TMIO_EREAD, [&](Stream& stream) {
    if (size < 0) return -2;
    if (size > 0 && !data) return refuseUse(stream, "tmio_read_data", "the data is null");
    reachWord(stream, stream.bytes().patience(), true);
    const int length = stream.word();
    if (length < 0) return addTo(stream.datamissing, stream.noteTag()), -2;
    if (const int stop = stream.takeFrame({static_cast<uint8_t*>(data), static_cast<size_t>(size)})) {
      refuseStop(stream, stop);
    }
    if (stream.isSkipping()) finishFrame(stream);
    return length;
  });
}

int tmio_wait(tmio_stream* handle, int timeout) {
  return transferring(__func__, handle, TMIO_EREAD, [&](Stream& stream) {
    stream.flush(stream.bytes().io_timeout_ms);
    if (!stream.bytes().canRead() || !reachTag(stream, {timeout, true})) return 0;
    stream.noteTag();
    return 1;
  });
}

int tmio_timeout(tmio_stream* handle, int timeout) {
  return guarded(__func__, -1, [&] { return Stream::of(handle).setTimeout(timeout); });
}

int tmio_status(tmio_stream* stream) { return stream ? stream->status : TMIO_ENOTCONN; }

const char* tmio_status_str(tmio_stream* stream) {
  constexpr const char* kTexts[] = {"okay",        "connection error", "read error",      "write error",
                                    "flush error", "timeout",          "handshake error", "protocol error"};
  const int status = stream ? stream->status : TMIO_ENOTCONN;
  return status <= TMIO_OKAY && status >= TMIO_EPROTO ? kTexts[-status] : "unknown";
}

int tmio_type(tmio_stream* stream) { return stream ? stream->type : TMIO_INVALID_TYPE; }
const char* tmio_protocol(tmio_stream* stream) { return stream ? stream->protocol : ""; }
const char* tmio_stream_protocol(tmio_stream* stream) { return stream ? stream->stream_protocol : ""; }
void* tmio_stream_handle(tmio_stream* stream) { return stream ? stream->f : nullptr; }

int tmio_monitor(tmio_stream* handle) {
  return guarded(__func__, -1, [&] {
    const Stream& stream = Stream::of(handle);
    std::fprintf(stderr,
                 "tmio_monitor: %s\n"
                 "  written: %lu bytes, %d tags, %d frames, %d flushes\n"
                 "  read:    %lu bytes, %d tags, %d frames (%d short, %d truncated, %d missing)\n"
                 "  skipped: %lu bytes, %d frames\n",
                 stream.protocol, stream.byteswritten, stream.tagwrites, stream.datawrites, stream.flushes,
                 stream.bytesread, stream.tagreads, stream.datareads, stream.datashorts, stream.datatruncs,
                 stream.datamissing, stream.bytesskipped, stream.dataskipped);
    return 0;
  });
}
