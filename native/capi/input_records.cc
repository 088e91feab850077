// Input's whole records, which the parser of native/fcio validates.
#include "capi/input.h"

namespace daqio::capi {
namespace {

// From this size on, an Event's samples go from the file straight to their struct.
constexpr uint32_t kLargeEventBytes = 128 << 10;

// A parser for what follows the protocol header, which Stream has read.
fcio::Parser recordParser() {
  // Programs for FlashCam's library may write any values, so only what safe access needs is checked.
  fcio::Parser parser({.checksMeaning = false});
  parser.resynchronise();
  return parser;
}

}  // namespace

Input::Input(Stream& stream) : stream_(stream), bytes_(stream.bytes()), feed_(bytes_.feed()), parser_(recordParser()) {}

int Input::nextRecord(Patience patience) {
  readsRecords_ = true;
  const int tag = peekTag(patience);
  if (tag == 0) return 0;
  if (!hasStruct(tag)) {
    passTag();
  } else if (!takeRecord(patience)) {
    return 0;
  }
  if (isReported(kTrace)) [[unlikely]]
    report(kTrace, bytes_.name() + ": at byte " + std::to_string(recordOffset_) + ": tag " + std::to_string(tag));
  return tag;
}

// FCIOGetRecord does not wait at the end of a file. For a program that calls it next, this waits for the whole record.
bool Input::awaitTag(int timeoutMs) {
  const Patience patience{timeoutMs, true};
  const int tag = peekTag(patience);
  if (tag == 0) return false;
  stream_.noteTag();
  if (!readsRecords_ || !hasStruct(tag)) return true;
  try {
    const int stop = parse(patience);
    // The tag of an incomplete record is announced once. Announcing it again would make the program loop for ever.
    if (stop == BUFIO_OKAY || incompleteRecord_ != place()) return true;
    return succeeded(stop);
  } catch (const fcio::Problem&) {
    return true;  // nextRecord() will report it
  }
}

bool Input::takeRecord(Patience patience) {
  try {
    if (const int stop = parse(patience)) {
      incompleteRecord_ = place();
      return succeeded(stop);
    }
  } catch (const fcio::Problem& problem) {
    // Later events must not be read with the Config that came before a refused one.
    if (stream_.word() == -fcio::kConfig) parser_ = recordParser();
    // The next call looks for the next record, as far as the frames' lengths lead there.
    passTag();
    throw DataError(problem.fault, bytes_.name(), recordOffset_, problem.cause);
  }
  if (held_) [[likely]] {
    fcio::HeldInput input(feed_.bytes());
    parser_.advance(input, record_);
  }
  countRecord();
  // Frames after the known ones stay, for the program to read.
  held_ ? feed_.consume(record_.knownSize) : feed_.jump(record_.knownSize);
  stream_.owner = Stream::Owner::Struct;
  return true;
}

// Reads until record_ is whole, and consumes nothing. Returns a bufio status.
int Input::parse(Patience patience) {
  recordOffset_ = feed_.offset();
  fcio::Need need;
  bool mayBeLarge = true;
  // Only the end of the input shows that a Config is whole without its optional frames.
  for (int stop = BUFIO_OKAY;;) {
    fcio::HeldInput input(feed_.bytes());
    if (parser_.parse(input, stop == BUFIO_OKAY ? fcio::Ending::Pause : fcio::Ending::End, record_, need)) [[likely]] {
      held_ = feed_.bytes().data();
      return BUFIO_OKAY;
    }
    if (stop != BUFIO_OKAY) return stop;
    if (need.bytes > kLargeEventBytes && std::exchange(mayBeLarge, false) && parseInFile()) return BUFIO_OKAY;
    stop = bytes_.fill(need.bytes, patience);
    if (stop == BUFIO_TIMEDOUT) return stop;
  }
}

bool Input::parseInFile() {
  if (stream_.word() != -fcio::kEvent || !feed_.file()) return false;
  fcio::FileInput& input = inFile_.emplace(*feed_.file(), bytes_.name());
  fcio::Need need;
  input.startAt(recordOffset_);
  // The file may have been rewritten since the tag was read.
  if (!parser_.parse(input, fcio::Ending::Pause, record_, need) || record_.tag != fcio::kEvent) return false;
  held_ = nullptr;
  return true;
}

// Moves the stream's counters as if the record had been read frame by frame.
void Input::countRecord() {
  constexpr uint32_t kHeadFrames = 5, kTimeArrayBytes = 4 * fcio::kMaxTimeEntries;  // the head includes deadregion
  const uint32_t droppedBytes = record_.skippedBytes - (record_.size - record_.knownSize);
  stream_.countTag();
  stream_.bytesread += record_.knownSize - 4 - droppedBytes;
  stream_.bytesskipped += droppedBytes;
  addTo(stream_.datatruncs, droppedBytes > 0);
  if (record_.tag == fcio::kConfig || record_.tag == fcio::kStatus) [[unlikely]]
    return countFramesByWalking();
  addTo(stream_.datareads, kHeadFrames + (record_.tag == fcio::kEvent         ? 1
                                          : record_.tag == fcio::kSparseEvent ? 2 + record_.traceCount
                                          : record_.tag == fcio::kEventHeader ? 2
                                                                              : 5));
  for (const fcio::Frame times : {record_.timeoffset, record_.timestamp, record_.deadregion}) {
    addTo(stream_.datashorts, times.size < kTimeArrayBytes);
  }
}

void Input::countFramesByWalking() {
  constexpr uint32_t kConfigFrames = 12;
  uint32_t count = 0;
  for (uint64_t at = 4; at + 4 <= record_.knownSize; at += uint64_t{4} + load<uint32_t>(held_ + at)) count++;
  addTo(stream_.datareads, count);
  if (record_.tag != fcio::kConfig || count == kConfigFrames) return;
  // The Config lacks an optional frame. If a tag does not follow, that frame may yet be written.
  endOfShortConfig_ = {feed_.blockCount(), feed_.offset() + record_.knownSize};
  addTo(stream_.datamissing, feed_.bytes().size() >= record_.knownSize + 4);
}

void Input::copyFromFile(void* to, fcio::Frame part) {
  if (part.size <= 4 * fcio::kMaxTimeEntries) return copyBytes(to, {inFile_->at(part.offset, part.size), part.size});
  if (feed_.file()->readAt(recordOffset_ + part.offset, {static_cast<uint8_t*>(to), part.size}) < part.size) {
    throw DataError(Fault::Truncated, bytes_.name(), recordOffset_, "the file was truncated while it was read");
  }
}

}  // namespace daqio::capi
