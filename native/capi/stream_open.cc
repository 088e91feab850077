// How a Stream is opened and closed.
#include <cerrno>
#include <climits>

#include "capi/input.h"
#include "capi/protocol_header.h"
#include "io/identify.h"

namespace daqio::capi {
namespace {

static_assert(TMIO_PROTOCOL_TAG == fcio::kProtocolWord && 4 + TMIO_PROTOCOL_SIZE == fcio::kProtocolHeaderBytes);

// A peer that has just connected needs a moment to send its header, even with a timeout of 0.
constexpr int kHeaderGraceMs = 1000;
constexpr int kMaxBufferKib = INT_MAX >> 10;

tmio_stream_type tmioTypeOf(bufio_stream_type type) {
  if (type == BUFIO_FILE) return TMIO_FILE;
  if (type == BUFIO_SOCKET) return TMIO_SOCKET;
  return type == BUFIO_PIPE ? TMIO_PIPE : TMIO_INVALID_TYPE;
}

}  // namespace

Stream::Stream(std::string_view protocolName, int timeoutMs, int bufferKib, int debugLevel) : tmio_stream{} {
  protocolName.copy(protocol, sizeof protocol - 1);
  protocol_timeout = timeoutMs;
  iobufsize = std::clamp(bufferKib, 0, kMaxBufferKib) << 10;
  debug = debugLevel;
  status = TMIO_ENOTCONN;
}

Stream::~Stream() = default;

template <class Handshake>
void Stream::connect(const std::string& peer, const char* modeText, int connectTimeoutMs, Opener opener,
                     Handshake handshake) {
  try {
    bytes_ = std::make_unique<ByteStream>(peer, modeText,
                                          ByteStreamOptions{connectTimeoutMs, iobufsize, opener == Opener::Fcio});
    // The header cannot be exchanged without a client.
    if (bytes_->type == BUFIO_LISTEN_SOCKET && !bytes_->acceptClient(connectTimeoutMs)) {
      throw SystemError(ETIMEDOUT, "accept", peer, "nobody connected in " + std::to_string(connectTimeoutMs) + " ms");
    }
    bytes_->io_timeout_ms = protocol_timeout;
    handshake();
  } catch (const std::exception&) {
    reset();
    throw;
  }
  f = static_cast<bufio_stream*>(bytes_.get());
  type = tmioTypeOf(bytes_->type);
  status = TMIO_OKAY;
}

void Stream::create(const std::string& peer, int connectTimeoutMs, Opener opener) {
  connect(peer, "w", connectTimeoutMs, opener, [&] {
    const auto header = protocolHeader(protocol);
    Bytes rest = header;
    const int timeoutMs = protocol_timeout == 0 ? kHeaderGraceMs : protocol_timeout;
    bytes_->write(rest, timeoutMs);
    bytes_->flush(timeoutMs);
    byteswritten = header.size();
  });
}

void Stream::open(const std::string& peer, int connectTimeoutMs, Opener opener) {
  connect(peer, "r", connectTimeoutMs, opener, [&] { readFirstHeader(connectTimeoutMs, opener); });
}

void Stream::readFirstHeader(int connectTimeoutMs, Opener opener) {
  Feed& feed = bytes_->feed();
  Patience patience = bytes_->patience();
  // A named pipe opens before it has a writer, so the wait for its header is also the wait for the connection.
  if (bytes_->type == BUFIO_FIFO && patience.timeoutMs >= 0) {
    patience.timeoutMs = connectTimeoutMs < 0 ? io::kForever : std::max(patience.timeoutMs, connectTimeoutMs);
  }
  if (feed.isStream() && patience.timeoutMs == 0) patience.timeoutMs = kHeaderGraceMs;

  int stop = bytes_->fill(4, patience);
  if (stop == BUFIO_OKAY && word() != TMIO_PROTOCOL_TAG && opener == Opener::Fcio &&
      bytes_->fill(fcio::OrcaLayout::kSignatureBytes, patience) == BUFIO_OKAY &&
      fcio::OrcaLayout::isHeader(feed.bytes().data())) {
    feed.unwrapOrca(name());
    stop = bytes_->fill(4, patience);
  }
  const std::string format = opener == Opener::Fcio ? "FCIO" : "tmio", place = name() + ": at byte 0: ";
  if (stop == BUFIO_OKAY && word() != TMIO_PROTOCOL_TAG) {
    const Bytes start = feed.bytes().first(std::min(feed.bytes().size(), io::kIdentifyBytes));
    throw StreamError(TMIO_EHANDSHAKE,
                      place + "this is not " + format + "; it looks like " + io::identify(start).description);
  }
  if (stop == BUFIO_OKAY) stop = bytes_->fill(fcio::kProtocolHeaderBytes, patience);
  if (stop == BUFIO_OKAY) return takeHeader();
  throw StreamError(TMIO_EHANDSHAKE,
                    place + "no whole " + format + " protocol header came" +
                        (stop == BUFIO_TIMEDOUT ? " within " + std::to_string(patience.timeoutMs) + " ms" : ""));
}

void Stream::takeHeader() {
  Feed& feed = bytes_->feed();
  copyBytes(stream_protocol, feed.bytes().subspan(4, sizeof stream_protocol - 1));
  if (!std::string_view(stream_protocol).starts_with(protocol)) {
    throw StreamError(TMIO_EPROTO, name() + ": at byte " + std::to_string(feed.offset()) +
                                       ": it looks like a tmio stream of another protocol than " + protocol);
  }
  feed.consume(fcio::kProtocolHeaderBytes);
  bytesread += fcio::kProtocolHeaderBytes;
  owner = Owner::Nobody;
}

void Stream::close(int timeoutMs) {
  const bool mayFlush = !hasWriteFailed_;
  const std::unique_ptr<ByteStream> closing = std::move(bytes_);
  reset();
  if (closing && mayFlush) closing->close(timeoutMs);
}

void Stream::reset() {
  input_.reset();
  bytes_.reset();
  tmio_stream closed{
      .debug = debug, .protocol_timeout = protocol_timeout, .status = TMIO_ENOTCONN, .iobufsize = iobufsize};
  std::memcpy(closed.protocol, protocol, sizeof protocol);
  std::memcpy(closed.stream_protocol, stream_protocol, sizeof stream_protocol);
  static_cast<tmio_stream&>(*this) = closed;
  bytesToSkip_ = countedBytes = 0;
  hasWriteFailed_ = isStatusTemporary = false;
  owner = Owner::Nobody;
}

Input& Stream::makeInput() {
  if (!bytes_->canRead()) throw std::logic_error(name() + ": the stream is open for writing");
  input_ = std::make_unique<Input>(*this);
  return *input_;
}

int Stream::setTimeout(int timeoutMs) {
  if (bytes_) bytes_->io_timeout_ms = timeoutMs;
  return std::exchange(protocol_timeout, timeoutMs);
}

tmio_stream_status Stream::statusFor(const std::exception& error, tmio_stream_status usual) {
  if (const auto* own = dynamic_cast<const StreamError*>(&error)) return own->status;
  const auto* system = dynamic_cast<const SystemError*>(&error);
  return system && system->number == ETIMEDOUT && usual != TMIO_ENOTCONN ? TMIO_ETIMEDOUT : usual;
}

}  // namespace daqio::capi
