#pragma once

#include <optional>

#include "bufio.h"
#include "capi/feed.h"
#include "io/page_buffer.h"
#include "io/peer_descriptor.h"
#include "io/peer_writer.h"

namespace daqio::capi {

struct ByteStreamOptions {
  int connectTimeoutMs = 0;
  int bufferBytes = 0;  // of the write buffer; 0 for the default
  // FCIO streams decompress by content and compress by the name's ending. Others pass bytes on as they are.
  bool handlesCompression = false;
};

// What a bufio_stream* points at: the bytes of one peer, in one or both directions. Programs see only the base.
// Reads give a bufio status where they fall short, and throw on errors. Writes throw. Either way `status` is set.
class ByteStream : public bufio_stream {
 public:
  ByteStream(const std::string& peer, const char* modeText, ByteStreamOptions options);
  ByteStream(const ByteStream&) = delete;

  const std::string& name() const { return peer_.name; }
  bool canRead() const { return canRead_; }
  bool canWrite() const { return canWrite_; }
  // For tcp://serve. False at the timeout.
  bool acceptClient(int timeoutMs);
  // For mem://.
  void setBlock(MutableBytes block);

  // Reading

  Feed& feed() { return feed_; }
  // That of a plain read. Standard input blocks, whatever the timeout.
  Patience patience() const { return {type == BUFIO_PIPE ? io::kForever : io_timeout_ms}; }
  // Reads until the feed holds `count` bytes, which is BUFIO_OKAY.
  int fill(size_t count, Patience patience) {
    return feed_.bytes().size() >= count ? BUFIO_OKAY : fillFromPeer(count, patience);
  }
  // Moves bytes to the start of `into`, and shrinks it to the part that was not filled.
  int read(MutableBytes& into) {
    if (feed_.bytes().size() < into.size()) return readFromPeer(into);
    deliver(into);
    return BUFIO_OKAY;
  }

  // Writing

  // Shrinks `bytes` to the part that was not taken, which is empty unless the call throws.
  void write(Bytes& bytes, int timeoutMs) {
    if (bytes.size() > room()) [[unlikely]]
      return overflow(bytes, timeoutMs);
    buffer(bytes);
  }
  // What is free of the write buffer or the block.
  size_t room() const { return output_buffer_size - output_buffer_tail; }
  void flush(int timeoutMs);
  void sync(int timeoutMs);
  // Flushes, and reports what the destructor cannot. No call may follow.
  void close(int timeoutMs);

  std::optional<std::string> label;  // starts the lines that the bufio functions print, if they print any

 private:
  void openMemory(MutableBytes block);
  void attach(io::Descriptor descriptor);

  int fillFromPeer(size_t count, Patience patience);
  int readFromPeer(MutableBytes& into);
  int prepareRead();
  int noteStop(io::Flow flow, Patience patience);
  void deliver(MutableBytes& into) {
    const size_t count = std::min(into.size(), feed_.bytes().size());
    copyBytes(into.data(), feed_.bytes().first(count));
    feed_.consume(count);
    into = into.subspan(count);
  }

  void buffer(Bytes& bytes) {
    const size_t count = std::min(bytes.size(), room());
    copyBytes(output_buffer_base + output_buffer_tail, bytes.first(count));
    output_buffer_tail += count;
    bytes = bytes.subspan(count);
  }
  void overflow(Bytes& bytes, int timeoutMs);
  void send(Bytes& bytes, io::Wait wait);
  void lock(io::Wait wait);
  io::Wait writeWait(int timeoutMs) const;

  // Runs `work`, and records what it throws in `status`.
  template <class Work>
  auto notingErrors(Work work) {
    try {
      return work();
    } catch (const std::exception& error) {
      noteError(error);
      throw;
    }
  }
  void noteError(const std::exception& error);

  io::Peer peer_;
  ByteStreamOptions options_;
  bool canRead_ = false, canWrite_ = false;
  bool isPipe_ = false;        // named or not; standard input may also be a file or a socket
  io::Descriptor descriptor_;  // empty for a stream that only reads, whose feed owns it
  Feed feed_;
  io::PageBuffer writeBuffer_;
  std::optional<io::DescriptorWriter> writer_;
  std::unique_ptr<io::Sink> compressor_;  // used in place of writer_
};

}  // namespace daqio::capi
