#include "fcio/decoder.h"

namespace daqio::fcio {
namespace {

std::string countOfBytes(uint64_t count) { return std::to_string(count) + (count == 1 ? " byte" : " bytes"); }

}  // namespace

bool Decoder::nextRecovering(HeldInput& input, Ending ending, Record& record) {
  if (!recovery_.isSearching()) lostFrom_ = offset_;
  const Bytes bytes(input.at(0, 0), input.size());
  if (!recovery_.parse(parser_, bytes, ending, record, need_)) return false;
  if (gaps_ && record.tag != kLost) {
    if (const auto gapEnd = gaps_->endOfOverlap(offset_, offset_ + record.size)) {
      recovery_.drop(record, static_cast<uint32_t>(std::min<uint64_t>(record.size, *gapEnd - offset_)));
    }
  }
  const bool foundNothing =
      record.tag == kLost && lostFrom_ == 0 && ending == Ending::End && record.size == bytes.size();
  if (foundNothing && recovery_.problem().fault == Fault::Format) {
    throw DataError(Fault::Format, *name_, 0, recovery_.problem().cause);
  }
  parser_.advance(input, record);
  offset_ += record.size;
  return true;
}

void Decoder::refuse(const Problem& problem) const {
  // An error that means "another format" at the start of a file means damage anywhere else.
  const bool isDamage = problem.fault == Fault::Format && offset_ > 0;
  throw DataError(isDamage ? Fault::Corrupt : problem.fault, *name_, offset_, problem.cause);
}

std::optional<DataError> Decoder::lostRange() const {
  if (recovery_.isSearching()) return {};
  if (gaps_) {
    if (std::optional<DataError> error = gaps_->explain(*name_, lostFrom_, offset_)) return error;
  }
  const Problem& problem = recovery_.problem();
  const uint64_t lost = offset_ - lostFrom_;
  const bool isCut = problem.fault == Fault::Truncated;
  return DataError(isCut ? Fault::Truncated : Fault::Corrupt, *name_, lostFrom_,
                   problem.cause + "; " + countOfBytes(lost) + (isCut ? " left unread" : " skipped"), lost);
}

std::optional<DataError> Decoder::judgeEnd(uint64_t heldBytes, bool endedEarly) const {
  if (heldBytes == 0 && !endedEarly) {
    if (offset_ == 0) throw DataError(Fault::Format, *name_, 0, "this is not FCIO; it is empty");
    if (parser_.isBetweenPackets()) return {};
  }
  if (heldBytes == 0 && endedEarly) return DataError(Fault::Truncated, *name_, offset_, io::kEndedEarly);
  const char* cause = heldBytes > 0 ? "the input ends inside a record" : "the input ends inside an ORCA packet";
  return DataError(Fault::Truncated, *name_, offset_, cause + ("; " + countOfBytes(heldBytes)) + " left unread",
                   heldBytes);
}

void Decoder::jumpTo(uint64_t offset) {
  offset_ = offset;
  parser_.resynchronise();
  recovery_ = {};
}

bool Decoder::isAtMark(Bytes next) const {
  return !recovery_.isSearching() && parser_.isBetweenPackets() && parser_.findMark(next, 1) == 0;
}

}  // namespace daqio::fcio
