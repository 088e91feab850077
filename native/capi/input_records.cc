// Input's whole records, which the core's parser validates.
#include "capi/input.h"
#include "capi/report.h"

namespace daqio::capi {
namespace {

// Programs for FlashCam's library may write any values, so only what safe access needs is checked.
constexpr fcio::ParserOptions kOptions{.checksMeaning = false};
// From this size on, an Event's samples go from the file straight to their struct.
constexpr uint32_t kLargeEventBytes = 128 << 10;
// A peer that has just connected needs a moment to send its header, even with a timeout of 0.
constexpr int kHeaderGraceMs = 1000;

}  // namespace

Input::Input(Feed feed, io::Wait wait) : feed_(std::move(feed)), parser_(kOptions) {
  if (feed_.isStream() && wait.timeoutMs == 0) wait.timeoutMs = kHeaderGraceMs;
  // The parser names a foreign file best from more bytes than the first word.
  if (feed_.fill(fcio::OrcaLayout::kSignatureBytes, wait) == io::Flow::Data) {
    if (fcio::OrcaLayout::isHeader(feed_.bytes().data())) feed_.unwrapOrca();
    if (takeRecord(wait)) return;
  }
  const std::string limit = wait.timeoutMs > 0 ? " within " + std::to_string(wait.timeoutMs) + " ms" : "";
  refuse(Fault::Format, "no whole FCIO protocol header came" + limit);
}

int Input::nextRecord(io::Wait wait) {
  const int tag = peekTag(wait);
  if (tag == 0) return 0;
  if (!hasStruct(tag)) {
    passTag();
  } else if (!takeRecord(wait)) {
    return 0;
  }
  if (isReported(kTrace)) [[unlikely]]
    report(kTrace, feed_.name() + ": at byte " + std::to_string(recordOffset_) + ": tag " + std::to_string(tag));
  return tag;
}

bool Input::takeRecord(io::Wait wait) {
  recordOffset_ = feed_.offset();
  try {
    if (!parse(wait)) return false;
  } catch (const fcio::Problem& problem) {
    const int32_t refused = word();
    // Events must not be read by the Config before a refused one.
    if (refused == -fcio::kConfig) (parser_ = fcio::Parser(kOptions)).resynchronise();
    // The next call looks for the next record, as far as the frames' lengths lead there.
    if (refused < 0 && refused > fcio::kProtocolWord) passTag();
    throw DataError(problem.fault, feed_.name(), recordOffset_, problem.cause);
  }
  // Frames after the known ones stay, for the program to read.
  skippedBytes_ += record_.skippedBytes - (record_.size - record_.knownSize);
  held_ ? feed_.consume(record_.knownSize) : feed_.jump(record_.knownSize);
  owner_ = Owner::Struct;
  emptyFrames_ = 0;
  return true;
}

bool Input::parse(io::Wait wait) {
  fcio::Need need;
  bool mayBeLarge = true;
  for (auto ending = fcio::Ending::Pause;;) {
    fcio::HeldInput input(feed_.bytes());
    if (parser_.parse(input, ending, record_, need)) [[likely]] {
      parser_.advance(input, record_);
      held_ = feed_.bytes().data();
      mayLackTracemap_ = ending == fcio::Ending::End;
      return true;
    }
    if (ending == fcio::Ending::End) return noteStop(io::Flow::End), false;
    if (need.bytes > kLargeEventBytes && std::exchange(mayBeLarge, false) && parseInFile()) return true;
    const io::Flow flow = feed_.fill(need.bytes, wait);
    if (flow == io::Flow::Data) continue;
    // Only the end shows that a Config is whole without its optional frames. A file that stays as it is has ended.
    const bool hasEnded = flow == io::Flow::End || (!feed_.isStream() && wait.timeoutMs != 0);
    if (!hasEnded) return false;
    ending = fcio::Ending::End;
  }
}

bool Input::parseInFile() {
  if (word() != -fcio::kEvent || !feed_.file()) return false;
  fcio::FileInput& input = inFile_.emplace(*feed_.file(), feed_.name());
  fcio::Need need;
  input.startAt(recordOffset_);
  // The file may have been rewritten since the tag was read.
  if (!parser_.parse(input, fcio::Ending::Pause, record_, need) || record_.tag != fcio::kEvent) return false;
  held_ = nullptr;
  mayLackTracemap_ = false;
  return true;
}

void Input::copyFromFile(void* to, fcio::Frame part) {
  if (part.size <= 4 * fcio::kMaxTimeEntries) return copyBytes(to, {inFile_->at(part.offset, part.size), part.size});
  if (feed_.file()->readAt(recordOffset_ + part.offset, {static_cast<uint8_t*>(to), part.size}) < part.size) {
    throw DataError(Fault::Truncated, feed_.name(), recordOffset_, "the file was cut while it was read");
  }
}

}  // namespace daqio::capi
