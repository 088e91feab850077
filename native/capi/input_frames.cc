// Input's tags and frames.
#include "capi/input.h"
#include "capi/report.h"

namespace daqio::capi {
namespace {

// A zeroed disk block reads as empty frames, and would swallow records without a word.
constexpr uint64_t kZerosAfterStruct = 16, kZerosInOtherRecords = 256;
constexpr size_t kMaxPaddingBytes = 3;

}  // namespace

int Input::peekTag(io::Wait wait) {
  while ((bytesToSkip_ == 0 || finishSkip(wait)) && has(4, wait)) {
    const int32_t next = word();
    if (next < 0 && next > fcio::kProtocolWord) [[likely]]
      return -next;
    if (next >= 0) {
      beginSkip(static_cast<uint32_t>(next));
    } else if (takeRecord(wait)) {  // a protocol header, or else the parser refuses it
      owner_ = Owner::Nobody;
    } else {
      break;
    }
  }
  return 0;
}

int Input::nextTag(io::Wait wait) {
  const int tag = peekTag(wait);
  if (tag != 0) passTag();
  return tag;
}

void Input::passTag() {
  recordOffset_ = feed_.offset();
  feed_.consume(4);
  owner_ = Owner::Program;
  emptyFrames_ = 0;
  mayLackTracemap_ = false;
}

int Input::nextFrame(MutableBytes into, io::Wait wait) {
  if (!finishSkip(wait) || !has(4, wait)) return -1;
  if (word() < fcio::kProtocolWord) refuse(Fault::Corrupt, "a frame's length is " + std::to_string(word()));
  if (word() < 0) return kTagIsNext;
  const auto size = static_cast<size_t>(word()), taken = std::min(size, into.size());
  // Memory is not reserved for more of a huge frame than the program has room for.
  if (!has(4 + (size > fcio::kMaxUnknownBytes ? taken : size), wait)) return -1;
  copyBytes(into.data(), feed_.bytes().subspan(4, taken));
  feed_.consume(4 + taken);
  bytesToSkip_ = size - taken;
  if (size <= fcio::kMaxUnknownBytes) finishSkip(wait);
  return static_cast<int>(size);
}

void Input::beginSkip(uint32_t frameSize) {
  // What is left of a memory block after its records is often zeros.
  const bool isFill = frameSize == 0 && feed_.isMemory();
  if (owner_ == Owner::Nobody && !isFill) {
    refuse(Fault::Corrupt, "a record should start here, but the word is " + std::to_string(frameSize));
  }
  if (owner_ == Owner::Struct && frameSize > fcio::kMaxUnknownBytes) {
    refuse(Fault::Corrupt, "a frame of " + std::to_string(frameSize) + " bytes stands where a record should start");
  }
  emptyFrames_ = frameSize == 0 ? emptyFrames_ + 1 : 0;
  if (emptyFrames_ == (owner_ == Owner::Struct ? kZerosAfterStruct : kZerosInOtherRecords) && !isFill) {
    refuse(Fault::Corrupt, "a run of zeros stands where records should be");
  }
  if (std::exchange(mayLackTracemap_, false) && !isFill) {
    report(kWarning, feed_.name() + ": a Config was read before its tracemap or streamid had been written");
  }
  bytesToSkip_ = uint64_t{4} + frameSize;
}

bool Input::finishSkip(io::Wait wait) {
  while (bytesToSkip_ > 0) {
    if (!has(1, wait)) return false;
    const size_t count = std::min<uint64_t>(bytesToSkip_, feed_.bytes().size());
    feed_.consume(count);
    bytesToSkip_ -= count;
    skippedBytes_ += count;
  }
  return true;
}

bool Input::has(size_t count, io::Wait wait) {
  const io::Flow flow = feed_.fill(count, wait);
  if (flow != io::Flow::Data) noteStop(flow);
  return flow == io::Flow::Data;
}

// A cut is an error where nothing more can come. A file may yet grow, so there it is a warning.
void Input::noteStop(io::Flow flow) {
  if (feed_.isStream() && flow == io::Flow::Timeout) return;
  isClosed_ = feed_.isStream();
  const size_t held = feed_.bytes().size();
  const bool isInRecord = bytesToSkip_ > 0 || held > (feed_.isMemory() ? kMaxPaddingBytes : 0);
  if (!(isInRecord || feed_.endedEarly()) || std::exchange(reportedCut_, feed_.offset()) == feed_.offset()) return;
  const DataError cut(Fault::Truncated, feed_.name(), feed_.offset(),
                      !isInRecord ? "the input breaks off"
                      : held == 0 ? "the input ends inside a frame"
                                  : "the input ends inside a record; " + std::to_string(held) + " bytes left unread");
  if (isClosed_ || feed_.isMemory()) throw cut;
  report(kWarning, cut.what());
}

void Input::setBlock(Bytes block) {
  feed_.setBlock(block);
  bytesToSkip_ = 0;
  reportedCut_.reset();
}

void Input::refuse(Fault fault, const std::string& cause) const {
  throw DataError(fault, feed_.name(), feed_.offset(), cause);
}

}  // namespace daqio::capi
