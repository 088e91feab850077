// The functions of bufio.h.
#include <chrono>

#include "capi/byte_stream.h"
#include "capi/report.h"

using namespace daqio;
using namespace daqio::capi;

namespace {

void printLabelled(const char* label, const std::string& text) {
  if (label) std::fprintf(stderr, "%s: %s\n", label, text.c_str());
}

void printLabelled(const ByteStream& stream, const std::string& text) {
  if (stream.label) printLabelled(stream.label->c_str(), text);
}

// A null argument is always reported. Other errors are in the stream's status, and are printed if it has a label.
template <class Result, class Work>
Result withBytes(const char* function, bufio_stream* handle, Result failure, Work work) {
  return guarded<Result>(function, failure, [&]() -> Result {
    auto& stream = *static_cast<ByteStream*>(required(handle, "the stream"));
    try {
      return work(stream);
    } catch (const std::runtime_error& error) {
      printLabelled(stream, error.what());
      return failure;
    }
  });
}

int millisecondsLeft(int timeoutMs, std::chrono::steady_clock::time_point start) {
  if (timeoutMs <= 0) return timeoutMs;
  const auto passed = std::chrono::floor<std::chrono::milliseconds>(std::chrono::steady_clock::now() - start);
  return static_cast<int>(std::max<int64_t>(timeoutMs - passed.count(), 1));
}

}  // namespace

bufio_stream* bufio_open(const char* peer, const char* mode, int timeout, int bufsize, const char* info) {
  return guarded<bufio_stream*>(__func__, nullptr, [&]() -> bufio_stream* {
    const std::string name = required(peer, "the peer");
    try {
      auto stream = std::make_unique<ByteStream>(name, mode, ByteStreamOptions{timeout, bufsize});
      if (info) stream->label = info;
      if (stream->type == BUFIO_SOCKET) printLabelled(info, name + ": connected");
      if (stream->type == BUFIO_LISTEN_SOCKET) printLabelled(info, name + ": listening");
      return stream.release();
    } catch (const std::exception& error) {
      printLabelled(info, error.what());
      return nullptr;
    }
  });
}

int bufio_close(bufio_stream* handle) {
  if (!handle) return 0;
  const std::unique_ptr<ByteStream> owner(static_cast<ByteStream*>(handle));
  return withBytes(__func__, handle, -1, [](ByteStream& stream) { return stream.close(stream.io_timeout_ms), 0; });
}

size_t bufio_read(bufio_stream* handle, void* data, size_t size) {
  if (size == 0) return 0;
  return withBytes<size_t>(__func__, handle, 0, [&](ByteStream& stream) {
    MutableBytes rest(static_cast<uint8_t*>(required(data, "the data")), size);
    if (stream.type != BUFIO_LISTEN_SOCKET) stream.read(rest);
    return size - rest.size();
  });
}

size_t bufio_write(bufio_stream* handle, const void* data, size_t size) {
  if (size == 0) return 0;
  Bytes rest(static_cast<const uint8_t*>(data), data ? size : 0);
  withBytes(__func__, handle, -1, [&](ByteStream& stream) {
    required(data, "the data");
    if (stream.type != BUFIO_LISTEN_SOCKET) stream.write(rest, stream.io_timeout_ms);
    return 0;
  });
  return data ? size - rest.size() : 0;
}

int bufio_flush(bufio_stream* handle) {
  return withBytes(__func__, handle, -1, [](ByteStream& stream) { return stream.flush(stream.io_timeout_ms), 0; });
}

int bufio_sync(bufio_stream* handle) {
  return withBytes(__func__, handle, -1, [](ByteStream& stream) { return stream.sync(stream.io_timeout_ms), 0; });
}

int bufio_wait(bufio_stream* handle, int timeout) {
  return withBytes(__func__, handle, -1, [&](ByteStream& stream) {
    if (stream.type == BUFIO_LISTEN_SOCKET) {
      const auto start = std::chrono::steady_clock::now();
      if (!stream.acceptClient(timeout)) return 0;
      printLabelled(stream, stream.name() + ": connected");
      timeout = millisecondsLeft(timeout, start);
    }
    if (!stream.canRead()) return 0;
    const int stop = stream.fill(1, {timeout, true});
    return stop == BUFIO_OKAY ? 1 : stop < 0 ? -1 : 0;
  });
}

int bufio_timeout(bufio_stream* handle, int timeout) {
  return withBytes(__func__, handle, -1,
                   [&](ByteStream& stream) { return std::exchange(stream.io_timeout_ms, timeout); });
}

int bufio_type(bufio_stream* stream) { return stream ? stream->type : BUFIO_INVALID_TYPE; }

const char* bufio_type_str(bufio_stream* stream) {
  constexpr const char* kNames[] = {"invalid", "socket", "file", "lockedfile", "pipe", "fifo", "serve", "mem"};
  return kNames[stream ? stream->type : BUFIO_INVALID_TYPE];
}

int bufio_status(bufio_stream* stream) { return stream && stream->status >= 0 ? stream->status : BUFIO_EPIPE; }

const char* bufio_status_str(bufio_stream* stream) {
  constexpr const char* kTexts[] = {"okay", "timeout", "end-of-file", "no space available"};
  if (!stream) return "closed";
  if (stream->status < 0) return std::strerror(-stream->status);
  return stream->status <= BUFIO_NOSPACE ? kTexts[stream->status] : "unknown";
}

int bufio_clear_status(bufio_stream* handle) {
  return withBytes(__func__, handle, -1, [](ByteStream& stream) { return stream.status = BUFIO_OKAY; });
}

int bufio_fileno(bufio_stream* handle) {
  return withBytes(__func__, handle, -1, [](ByteStream& stream) { return stream.fd; });
}

int bufio_set_mem_field(bufio_stream* handle, char* address, size_t size) {
  return withBytes(__func__, handle, -1, [&](ByteStream& stream) {
    if (stream.type != BUFIO_MEM) return 1;
    stream.setBlock({reinterpret_cast<uint8_t*>(address), address ? size : 0});
    return 0;
  });
}
