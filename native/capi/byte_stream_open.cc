// How a ByteStream opens its peer.
#include <fcntl.h>
#include <sys/stat.h>

#include <charconv>

#include "capi/byte_stream.h"
#include "io/tcp.h"

namespace daqio::capi {
namespace {

constexpr mode_t kNewFilePermissions = 0664;
constexpr int kShortestConnectMs = 100;
// Two programs that start together open the ends of a named pipe in any order, so a timeout of 0 waits a little too.
constexpr int kPipeGraceMs = 1000;

// The block of mem://ADDRESS/SIZE. The address is as %p prints it: hexadecimal, or "(nil)".
std::optional<MutableBytes> memoryBlockOf(const std::string& peer) {
  constexpr std::string_view kScheme = "mem://", kNull = "(nil)";
  if (!peer.starts_with(kScheme)) return {};
  const char *start = peer.data() + kScheme.size(), *end = peer.data() + peer.size();
  if (start[0] == '0' && (start[1] == 'x' || start[1] == 'X')) start += 2;
  uintptr_t address = 0;
  size_t size = 0;
  auto [slash, addressProblem] = std::from_chars(start, end, address, 16);
  if (std::string_view(start).starts_with(kNull)) slash = start + kNull.size(), addressProblem = std::errc();
  if (addressProblem == std::errc() && *slash == '/') {
    const auto [last, problem] = std::from_chars(slash + 1, end, size);
    if (problem == std::errc() && last == end) {
      return MutableBytes(reinterpret_cast<uint8_t*>(address), address == 0 ? 0 : size);
    }
  }
  throw std::invalid_argument("a memory peer must be mem://ADDRESS/SIZE, as from \"mem://%p/%zu\", but is " + peer);
}

int flagsOfMode(const char* text, bool isFile, const std::string& peer) {
  const std::string mode = text ? text : "";
  if (mode == "r") return O_RDONLY;
  if (mode == "w") return O_WRONLY | O_CREAT | O_TRUNC;
  if (mode == "r+" && isFile) return O_RDWR;
  if (mode == "w+" && isFile) return O_RDWR | O_CREAT;
  throw std::invalid_argument(peer + ": the mode must be " + (isFile ? "r, r+, w or w+" : "r or w") + ", but is '" +
                              mode + "'");
}

}  // namespace

ByteStream::ByteStream(const std::string& peer, const char* modeText, ByteStreamOptions options)
    : bufio_stream{}, options_(options) {
  using Kind = io::Peer::Kind;
  const std::optional<MutableBytes> block = memoryBlockOf(peer);
  peer_ = block ? io::Peer{Kind::File, peer} : io::Peer::parseForC(peer);
  mode = peer_.isSocket() ? O_RDWR : flagsOfMode(modeText, !block && peer_.kind != Kind::Standard, peer);
  if (block) {
    openMemory(*block);
    return;
  }
  io::Wait wait{std::max(options.connectTimeoutMs, io::kForever)};
  if (peer_.isSocket()) {
    io_timeout_ms = io::kForever;
    if (wait.timeoutMs > 0) wait.timeoutMs = std::max(wait.timeoutMs, kShortestConnectMs);
  } else if (wait.timeoutMs == 0) {
    wait.timeoutMs = kPipeGraceMs;
  }
  if (peer_.kind != Kind::TcpServe) {
    attach(io::openDescriptor(peer_, mode, wait, kNewFilePermissions));
    return;
  }
  descriptor_ = io::listenOn(peer_, wait);
  fd = descriptor_.get();
  type = BUFIO_LISTEN_SOCKET;
}

void ByteStream::openMemory(MutableBytes block) {
  type = BUFIO_MEM;
  fd = -1;
  canRead_ = mode == O_RDONLY;
  canWrite_ = !canRead_;
  setBlock(block);
}

void ByteStream::setBlock(MutableBytes block) {
  mem_addr = reinterpret_cast<char*>(block.data());
  mem_size = block.size();
  status = BUFIO_OKAY;
  if (canRead_) return feed_.setBlock(block);
  output_buffer_base = mem_addr;
  output_buffer_size = mem_size;
  output_buffer_tail = 0;
}

bool ByteStream::acceptClient(int timeoutMs) {
  return notingErrors([&] {
    io::Deadline deadline({std::max(timeoutMs, io::kForever)});
    io::Descriptor client = io::acceptClient(descriptor_, peer_, deadline);
    if (client) {
      attach(std::move(client));
    } else if (timeoutMs != 0) {
      status = BUFIO_TIMEDOUT;
    }
    return type == BUFIO_SOCKET;
  });
}

void ByteStream::attach(io::Descriptor descriptor) {
  using Kind = io::Peer::Kind;
  const bool reads = (mode & O_ACCMODE) != O_WRONLY, writes = (mode & O_ACCMODE) != O_RDONLY;
  const int number = descriptor.get();
  struct stat file{};
  fstat(number, &file);
  isPipe_ = S_ISFIFO(file.st_mode);
  const size_t bufferBytes = options_.bufferBytes > 0 ? static_cast<size_t>(options_.bufferBytes) : BUFIO_BUFSIZE;
  // A program's large arrays start at or near a page boundary. On some processors a copy is up to 8 times slower if its
  // target starts just a few bytes further into a page, so the buffer starts in the middle of one.
  constexpr size_t kBufferStart = 2048;
  if (writes) writeBuffer_.reserve(kBufferStart + bufferBytes);
  if (reads) {
    auto source = io::descriptorSource(writes ? io::duplicate(number, peer_) : std::move(descriptor), peer_, writes);
    if (options_.handlesCompression) source = io::decompressed(std::move(source), io::Compression::Auto);
    // A file that is also written is written where the reading ahead has stopped, so there the buffer's size matters.
    feed_.open(std::move(source), writes && !peer_.isSocket() ? bufferBytes : io::kBlockBytes);
  }
  if (writes) {
    writer_.emplace(number, name());
    const io::Compression compression = io::compressionByEnding(peer_);
    if (options_.handlesCompression && compression != io::Compression::None) {
      // As a plain file, because the stream takes the locks itself.
      compressor_ = io::compressed(io::descriptorSink(io::duplicate(number, peer_), {Kind::File, name()}), compression);
    }
    output_buffer_base = reinterpret_cast<char*>(writeBuffer_.data()) + kBufferStart;
    output_buffer_size = bufferBytes;
    descriptor_ = std::move(descriptor);
  }
  canRead_ = reads;
  canWrite_ = writes;
  fd = peer_.kind != Kind::Standard ? number : reads ? STDIN_FILENO : STDOUT_FILENO;
  type = peer_.isSocket()                 ? BUFIO_SOCKET
         : peer_.kind == Kind::Standard   ? BUFIO_PIPE
         : isPipe_                        ? BUFIO_FIFO
         : peer_.kind == Kind::LockedFile ? BUFIO_LOCKEDFILE
                                          : BUFIO_FILE;
}

}  // namespace daqio::capi
