#include "rogue/stream/stream_writer.h"

#include <unistd.h>

#include <cerrno>
#include <utility>

#include "io/error.h"
#include "rogue/record.h"
#include "rogue/segments.h"

namespace daqio::stream {
namespace {

constexpr const char* kLogger = "pyrogue.fileio.StreamWriter";
// Copying a piece of this size into the buffer costs more than the system call that it saves.
constexpr size_t kDirectBytes = 128 << 10;

// run.dat.zst is split into run.dat.1.zst and so on, which is how readers look for them.
std::string segmentPath(const std::string& name, size_t number) {
  for (const std::string ending : {".gz", ".zst"}) {
    if (name.ends_with(ending)) return rogue::segmentName(name.substr(0, name.size() - ending.size()), number) + ending;
  }
  return rogue::segmentName(name, number);
}

// Removes the further segments of an earlier, longer run, which a reader would take as part of this one.
void removeLaterSegments(const std::string& name, size_t current) {
  for (size_t number = current + 1;; number++) {
    const std::string path = segmentPath(name, number);
    if (unlink(path.c_str()) == 0) continue;
    if (errno == ENOENT) return;
    throw SystemError(errno, "unlink", path);
  }
}

}  // namespace

StreamWriter::~StreamWriter() {
  try {
    close({1});
  } catch (const std::exception&) {
  }
}

// A stalled peer may block the thread that holds the mutex for ever. Other threads must still be able to time out.
std::unique_lock<std::mutex> StreamWriter::lock(io::Wait wait) {
  if (!isLive) return std::unique_lock(mutex_);
  for (io::Deadline deadline(wait); !mutex_.try_lock();) {
    if (!deadline.pause()) throw SystemError(ETIMEDOUT, "write", "the writer's peer", "it takes no more data");
  }
  return {mutex_, std::adopt_lock};
}

template <class Work>
void StreamWriter::attempt(Work work) {
  try {
    work();
  } catch (...) {
    failure_ = std::current_exception();
    sink_.reset();
    throw;
  }
}

void StreamWriter::open(const io::Peer& peer, io::Compression compression, io::Wait wait) {
  close(wait);
  const auto held = lock(wait);
  limit_ = maxSize;
  if (limit_ > 0 && (peer.isTcp() || peer.kind == io::Peer::Kind::Standard)) {
    throw std::invalid_argument("only a file can be split by setMaxSize, and " + peer.name + " is none");
  }
  peer_ = peer;
  timeoutMs_ = wait.timeoutMs;
  compression_ = compression;
  segment_ = 0;
  totalSize = frameCount = 0;
  bandwidth_.clear();
  openFile(wait);
  isOpen = true;
  if (isLive) return;
  idleTimer_ = std::make_unique<io::IdleTimer>([this] { return totalSize.load(); },
                                               [this](const std::atomic<bool>*) { return settleIfIdle(); });
}

// It never waits for the mutex, so close() can end the timer's thread while holding that.
bool StreamWriter::settleIfIdle() {
  const std::unique_lock held(mutex_, std::try_to_lock);
  if (!held) return false;
  try {
    if (sink_)
      attempt([&] {
        writeBuffer({});
        sink_->settle({});
      });
  } catch (const std::exception&) {
    // attempt() has kept the failure, and the next call throws it.
  }
  return true;
}

void StreamWriter::flush(io::Wait wait) {
  const auto held = lock(wait);
  if (failure_) std::rethrow_exception(failure_);
  if (!sink_) return;
  attempt([&] {
    writeBuffer(wait);
    sink_->flush(wait);
  });
}

void StreamWriter::close(io::Wait wait) {
  const auto held = lock(wait);
  isOpen = false;
  idleTimer_.reset();
  try {
    if (sink_) attempt([&] { finishFile(wait); });
  } catch (...) {
    // It is thrown below, with any earlier failure.
  }
  buffer_ = std::vector<uint8_t>();
  isLive = false;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void StreamWriter::write(const Frame& frame, uint8_t channel, Delivery& delivery) {
  if (frame.getPayload() == 0) return;
  if (frame.meta.error != 0 && dropErrors) {
    return delivery.log(kLogger, Level::Debug,
                        [&] { return "dropped a frame with error " + std::to_string(frame.meta.error); });
  }
  const auto held = lock(delivery.wait);
  if (failure_) std::rethrow_exception(failure_);
  if (!isOpen) return delivery.log(kLogger, Level::Info, [] { return "ignored a frame: no file is open"; });

  const bool hasHeader = !isRaw;
  const uint64_t size = frame.getPayload() + (hasHeader ? rogue::kHeaderBytes : 0);
  if (limit_ > 0 && size > limit_) {
    throw std::out_of_range(peer_.name + ": a record of " + std::to_string(size) +
                            " bytes is larger than the maximum file size of " + std::to_string(limit_));
  }
  // A write to a file cannot be cancelled, because closing a reader must not leave half a record in it.
  const io::Wait wait = isLive ? io::Wait{timeoutMs_, delivery.wait.cancel} : io::Wait{};
  attempt([&] {
    if (limit_ > 0 && currentSize + size > limit_) {
      finishFile(wait);
      openFile(wait);
      delivery.log(kLogger, Level::Info, [&] { return "went on to " + segmentPath(peer_.name, segment_); });
    }
    uint8_t header[rogue::kHeaderBytes];
    rogue::encodeHeader(header, {static_cast<uint32_t>(frame.getPayload()), frame.meta.flags, frame.meta.error,
                                 channel != 0 ? channel : frame.meta.channel});
    if (hasHeader) put(header, wait);
    frame.forEachPiece([&](Bytes piece) { put(piece, wait); });
    if (isLive || buffer_.size() >= bufferSize) writeBuffer(wait);
    if (isLive) sink_->flush(wait);
  });
  currentSize += size;
  totalSize += size;
  frameCount++;
  bandwidth_.add(size);
}

void StreamWriter::openFile(io::Wait wait) {
  io::Peer peer = peer_;
  if (limit_ > 0) peer.name = segmentPath(peer_.name, ++segment_);
  sink_ = io::openSink(peer, {compression_}, wait);
  isLive = sink_->isLive();
  currentSize = 0;
  if (limit_ > 0) removeLaterSegments(peer_.name, segment_);
}

void StreamWriter::finishFile(io::Wait wait) {
  writeBuffer(wait);
  sink_->close(wait);
  sink_.reset();
}

void StreamWriter::put(Bytes bytes, io::Wait wait) {
  if (bytes.size() < kDirectBytes) {
    buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
    return;
  }
  writeBuffer(wait);
  sink_->write(bytes, wait);
}

void StreamWriter::writeBuffer(io::Wait wait) {
  if (!buffer_.empty()) sink_->write(buffer_, wait);
  buffer_.clear();
}

}  // namespace daqio::stream
