#include "rogue/record_reader.h"

#include <algorithm>
#include <string>

#include "rogue/recognise.h"
#include "rogue/recovery.h"

namespace daqio::rogue {
namespace {

// For records smaller than this, one system call for each header costs more than reading the payloads too.
constexpr size_t kHopBytes = 16 << 10;
constexpr size_t kHopsAtOnce = 1024;

}  // namespace

RecordReader::RecordReader(std::unique_ptr<io::Window> window, bool recovers) : window_(std::move(window)) {
  if (!recovers) return;
  auto bytes = std::make_unique<Lookahead>(std::move(window_));
  recovery_ = std::make_unique<Recovery>(*bytes);
  window_ = std::make_unique<io::Window>(std::move(bytes));
}

RecordReader::RecordReader(std::unique_ptr<io::Window> window, Framing framing)
    : window_(std::move(window)), framing_(framing), isRecognised_(true) {}

RecordReader::RecordReader(RecordReader&&) noexcept = default;
RecordReader& RecordReader::operator=(RecordReader&&) noexcept = default;
RecordReader::~RecordReader() = default;

// False at a timeout.
bool RecordReader::recognise(io::Wait wait) {
  io::Window& input = recovery_ ? recovery_->input().inner() : *window_;
  const std::optional<Framing> framing = recogniseFraming(input, recovery_ != nullptr, wait);
  if (!framing) return false;
  framing_ = *framing;
  if (recovery_) recovery_->setFraming(framing_);
  // A file that is still empty is recognised when it has grown.
  const io::RandomAccess* file = input.source().randomAccess();
  isRecognised_ = input.offset() + input.unconsumedBytes() > 0 || (file && file->size() > 0);
  return true;
}

// Moves on to a record that recovery finds undamaged, or to the end. False at a timeout.
bool RecordReader::judge(io::Wait wait) {
  for (;;) {
    std::optional<Recovery::Verdict> verdict = recovery_->judge(window_->offset(), wait);
    if (!verdict) return false;
    checkedEnd_ = verdict->undamagedEnd;
    if (!verdict->loss) return true;
    window_->seek(verdict->loss->offset + verdict->loss->lostBytes);
    damage_.push_back(std::move(*verdict->loss));
  }
}

io::Flow RecordReader::fill(io::Wait wait, size_t room) {
  if (!isRecognised_ && !recognise(wait)) return io::Flow::Timeout;
  for (;;) {
    if (recovery_ && window_->offset() >= checkedEnd_ && !judge(wait)) return io::Flow::Timeout;
    const size_t held = window_->bytes().size();
    if (held >= framing_.headerBytes()) checkHeader();
    const size_t needed = neededBytes();
    if (held >= needed) {
      if (!recovery_) checkedEnd_ = std::numeric_limits<uint64_t>::max();
      return io::Flow::Data;
    }
    const io::RandomAccess* file = plainFile();
    // The file's size is checked only for a large record in a finished file. A growing file has to be waited for
    // anyway, and reading a small record costs less than the check.
    if (needed > io::kBlockBytes && file && wait.withDefault(0).timeoutMs == 0 && !isNextAllThere()) {
      return end(std::max<uint64_t>(file->size(), window_->offset() + held) - window_->offset());
    }
    if (needed > room) return io::Flow::Data;
    const io::Flow flow = window_->fill(needed, wait);
    if (flow == io::Flow::End) return end(window_->bytes().size());
    if (flow == io::Flow::Timeout) return flow;
  }
}

io::Flow RecordReader::skip(io::Wait wait) {
  if (!isSkipping()) {
    skippedStart_ = window_->offset();
    skippedEnd_ = skippedStart_ + neededBytes();
  }
  for (;;) {
    window_->consume(std::min<uint64_t>(window_->bytes().size(), skippedEnd_ - window_->offset()));
    if (window_->offset() == skippedEnd_) break;
    const io::Flow flow = window_->fill(1, wait);
    if (flow == io::Flow::End) {
      damage_.push_back(
          truncationError(name(), skippedStart_, skippedEnd_ - skippedStart_, window_->offset() - skippedStart_));
    }
    if (flow != io::Flow::Data) return flow;
  }
  skippedEnd_ = 0;
  return io::Flow::Data;
}

size_t RecordReader::hop(const std::function<bool(Header)>& passes) {
  const io::RandomAccess* file = plainFile();
  Header header = nextHeader();
  if (!file || header.size < kHopBytes) return 0;
  const uint64_t size = file->size();
  uint64_t at = window_->offset();
  size_t count = 0;
  while (count < kHopsAtOnce && header.isValid() && header.size >= kHopBytes &&
         at + framing_.recordBytes(header) <= size && passes(header)) {
    at += framing_.recordBytes(header);
    count++;
    uint8_t bytes[kHeaderBytes];
    if (file->readAt(at, bytes) < kHeaderBytes) break;
    header = framing_.decode(bytes);
  }
  if (count > 0) window_->seek(at);
  return count;
}

size_t RecordReader::neededBytes() const {
  const Bytes held = window_->bytes();
  return held.size() < framing_.headerBytes() ? framing_.headerBytes() : framing_.recordBytes(nextHeader());
}

bool RecordReader::isNextAllThere() const {
  if (recovery_) return window_->offset() < checkedEnd_;
  const io::RandomAccess* file = plainFile();
  return file && file->size() >= window_->offset() + neededBytes();
}

RecordReader::Range RecordReader::unfinished() const {
  const uint64_t start = isSkipping() ? skippedStart_ : window_->offset();
  const io::Window& input = recovery_ ? recovery_->input().inner() : *window_;
  return {start, input.offset() + input.unconsumedBytes() - start};
}

void RecordReader::checkFormat() const {
  const Bytes start = window_->bytes();
  if (window_->offset() == 0 && !framing_.isLegacy && !mayBeRogue(start)) throw formatError(name(), start);
}

void RecordReader::checkHeader() const {
  checkFormat();
  const Header header = nextHeader();
  if (header.isValid()) return;
  if (framing_.isLegacy) {
    throw DataError(Fault::Corrupt, name(), window_->offset(),
                    (load<uint32_t>(window_->bytes().data()) << 4) == 0
                        ? "a record of the legacy format has a length of 0"
                        : "a record of the legacy format has type " + std::to_string(header.channel) +
                              ", but the types are 0 to 6");
  }
  const uint32_t word = header.size + kLengthBias;
  if (word < kLengthBias) {
    throw DataError(Fault::Corrupt, name(), window_->offset(),
                    "a record's length word is " + std::to_string(word) + ", but must be 4 or more");
  }
  throw DataError(Fault::Limit, name(), window_->offset(),
                  "a record claims " + std::to_string(header.size) + " bytes, and the limit is 1 GiB");
}

io::Flow RecordReader::end(uint64_t bytesLeft) {
  const Bytes held = window_->bytes();
  if (window_->offset() == 0 && !framing_.isLegacy && !mayBeCutRogue(held)) throw formatError(name(), held);
  if (bytesLeft > 0) {
    damage_.push_back(truncationError(name(), window_->offset(),
                                      held.size() < framing_.headerBytes() ? 0 : neededBytes(), bytesLeft));
  } else if (plainFile() && plainFile()->size() < window_->offset()) {
    damage_.emplace_back(Fault::Truncated, name(), window_->offset(), "the file was truncated while it was read");
  } else if (window_->source().endedEarly()) {
    damage_.emplace_back(Fault::Truncated, name(), window_->offset(), io::kEndedEarly);
  }
  return io::Flow::End;
}

}  // namespace daqio::rogue
