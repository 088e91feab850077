// native/capi is libfcio: FlashCam's C interface, over native/io and the parser of native/fcio. It has three layers,
// and a program may use all of them on one stream.
//
// - ByteStream is a bufio_stream, the buffered bytes of a peer. bufio.cc has its C functions.
// - Stream is a tmio_stream, which is also what an FCIOStream points at. It reads and writes tags and frames, and keeps
//   the public counters. tmio.cc has its C functions, for which any failure is final.
// - Input and Output are the FCIO functions' view of a Stream. Input takes only whole, validated records, and loses
//   nothing at a timeout. connect.cc, get.cc, put.cc and state_reader.cc have the C functions.
//
// Inside, errors are exceptions. guarded() in report.h turns them into a result and a line on stderr.
#pragma once

#include "capi/byte_stream.h"
#include "capi/report.h"
#include "tmio.h"

namespace daqio::capi {

class Input;

// A failure that calls for a particular tmio status.
class StreamError : public std::runtime_error {
 public:
  StreamError(tmio_stream_status status, const std::string& text) : std::runtime_error(text), status(status) {}
  tmio_stream_status status;
};

// The public counters are ints, which a long run takes past their range.
inline void addTo(int& counter, uint32_t count = 1) {
  counter = static_cast<int>(static_cast<uint32_t>(counter) + count);
}

// Programs see only the base. The reading functions that return an int give a bufio status, as ByteStream's do.
class Stream : public tmio_stream {
 public:
  // Whose frames may come next: nobody's after a header, else those of a record that went into a struct or whose tag
  // went to the program.
  enum class Owner { Nobody, Struct, Program };
  enum class Opener { Tmio, Fcio };

  Stream(std::string_view protocolName, int timeoutMs, int bufferKib, int debugLevel);
  ~Stream();

  static Stream& of(void* handle) {
    return *static_cast<Stream*>(static_cast<tmio_stream*>(required(handle, "the stream")));
  }
  void* handle() { return static_cast<tmio_stream*>(this); }

  // Each opens a closed stream, and sends or checks the header. If it throws, the stream is still closed.
  void create(const std::string& peer, int connectTimeoutMs, Opener opener);
  void open(const std::string& peer, int connectTimeoutMs, Opener opener);
  // Flushes unless a write has failed. The stream is closed even if it throws.
  void close(int timeoutMs);

  // These three need an open stream.
  ByteStream& bytes() { return *bytes_; }
  const std::string& name() const { return bytes_->name(); }
  Input& input() { return input_ ? *input_ : makeInput(); }

  int setTimeout(int timeoutMs);
  // The status that `error` calls for, or else `usual`.
  static tmio_stream_status statusFor(const std::exception& error, tmio_stream_status usual);

  // Reading

  // Finishes a skip and passes over headers, so that word() is a frame's length or a negated tag. Throws DataError if
  // it is neither, or if a header names another protocol.
  int findWord(Patience patience) {
    const Bytes held = bytes_->feed().bytes();
    if (bytesToSkip_ == 0 && held.size() >= 4 && word() > TMIO_PROTOCOL_TAG) [[likely]]
      return BUFIO_OKAY;
    return findWordSlowly(patience);
  }
  int32_t word() const { return load<int32_t>(bytes_->feed().bytes().data()); }
  // Notes that word() is a tag, which stays unread. False if that was known already.
  bool noteTag() {
    bufferedheader = word();
    return !std::exchange(hasbufferedheader, 1);
  }
  int takeTag();
  // Counts a tag that the caller consumes itself.
  void countTag() {
    hasbufferedheader = 0;
    addTo(tagreads);
    bytesread += 4;
  }
  // Copies the frame at word(), and starts to skip what does not fit.
  int takeFrame(MutableBytes into);
  // Starts to skip the frame at word().
  void skipFrame();
  int finishSkip(Patience patience);
  bool isSkipping() const { return bytesToSkip_ > 0; }

  // Writing

  void writeTag(int tag, int timeoutMs);
  // The frame's last `zeros` bytes are not taken from `data`.
  void writeFrame(const void* data, size_t size, int timeoutMs, size_t zeros = 0);
  // Does nothing before the first tag, so that it does not rewind a memory block that is being read.
  void flush(int timeoutMs, bool syncs = false);
  bool hasWriteFailed() const { return hasWriteFailed_; }

  Owner owner = Owner::Nobody;
  // True if an FCIO function has set the negative status while reading. The next FCIO call then clears it.
  bool isStatusTemporary = false;
  // Where FCIOWrittenBytes last left the stream, and how many resets it had seen by then.
  uint64_t countedBytes = 0, countedResets = 0;

 private:
  template <class Handshake>
  void connect(const std::string& peer, const char* modeText, int connectTimeoutMs, Opener opener, Handshake handshake);
  void readFirstHeader(int connectTimeoutMs, Opener opener);
  void takeHeader();
  void reset();
  Input& makeInput();
  int findWordSlowly(Patience patience);
  void beginSkip(uint64_t count);
  void append(const void* data, size_t size, int timeoutMs);
  template <class Work>
  void writing(tmio_stream_status failure, Work work);

  std::unique_ptr<ByteStream> bytes_;
  std::unique_ptr<Input> input_;
  uint64_t bytesToSkip_ = 0;
  uint64_t skippedBlock_ = 0;  // a skip ends when the program gives a memory stream another block
  bool hasWriteFailed_ = false;
};

}  // namespace daqio::capi
