#include "fcio/recovery.h"

namespace daqio::fcio {
namespace {

constexpr size_t kMaxLostPieceBytes = 1 << 20;
// No real record of a known kind is shorter.
constexpr uint32_t kShortestRecordBytes = 64;
constexpr const char* kBreaksOff = "the record breaks off, and another starts inside it";

bool isUnknownRecord(int32_t tag) { return tag > 0 && !isKnown(tag); }

bool isStart(int32_t word) { return word == kProtocolWord || (word < 0 && word >= -kMaxBelievableTag); }

// The first offset at which a mark is a sign of damage. Inside an ORCA packet that is 0, because a packet whose length
// is too large runs straight into the next one.
size_t firstStrayOffset(const Parser& parser) { return parser.isBetweenPackets() ? 1 : 0; }

// Whether what follows a record looks like the start of another, or is the end.
bool isFollowedWell(const Parser& parser, Bytes bytes, const Record& record) {
  return parser.isOrca() || bytes.size() < record.size + 4 || isStart(load<int32_t>(&bytes[record.size]));
}

// The mark of an FSPStatus is only eight bytes long and can occur by chance, so the start of another record must follow
// it.
Verdict judgeFspStatus(Bytes bytes, uint32_t size, Ending ending, Need& need) {
  if (bytes.size() >= size + 4) return isStart(load<int32_t>(&bytes[size])) ? Verdict::Valid : Verdict::Invalid;
  need = {size + 4, true};
  return ending == Ending::More ? Verdict::Unknown : Verdict::Valid;
}

}  // namespace

Verdict judgeMark(const Parser& parser, Bytes bytes, Ending ending, Need& need, bool insideRecord) {
  Parser trial = parser;
  trial.resynchronise();
  Record record;
  size_t start = 0;
  try {
    for (;; start += record.size) {
      HeldInput input(bytes.subspan(start));
      // The bytes after a record do not decide whether it is valid, so the parser is told not to wait for them.
      if (!trial.parse(input, ending == Ending::More ? Ending::Pause : ending, record, need)) break;
      if (record.tag != kOrcaPacketStart) {
        const bool isStranger = insideRecord && trial.isOrca() && !trial.config() && record.tag != kProtocolHeader;
        if (record.hasEmptyField || isStranger) return Verdict::Invalid;
        return record.tag == kFspStatus && !trial.isOrca() ? judgeFspStatus(bytes, record.knownSize, ending, need)
                                                           : Verdict::Valid;
      }
      trial.advance(input, record);
    }
  } catch (const Problem&) {
    return Verdict::Invalid;
  }
  need = {start + need.bytes};
  return ending == Ending::End ? Verdict::Invalid : Verdict::Unknown;
}

void refuseSwallowed(const Parser& parser, Bytes bytes, const Record& record) {
  // In an ORCA file, the packet's length already shows missing bytes.
  if (parser.isOrca()) return;
  // The arrays of an FSPConfig can look like a mark.
  const bool isMarkEnough = !isFollowedWell(parser, bytes, record) && record.tag != kFspConfig;
  Need need;
  for (size_t at = 1; (at += parser.findMark(bytes.subspan(at), record.knownSize - at)) < record.knownSize; at++) {
    const Verdict verdict = judgeMark(parser, bytes.subspan(at), Ending::Pause, need);
    if (verdict == Verdict::Valid || (verdict == Verdict::Unknown && isMarkEnough))
      throw Problem{Fault::Corrupt, kBreaksOff};
  }
}

void refuseFalseEnd(const Parser& parser, Bytes bytes) {
  Need need;
  size_t at = firstStrayOffset(parser);
  for (; at < bytes.size() && (at += parser.findMark(bytes.subspan(at), bytes.size() - at)) < bytes.size(); at++) {
    if (judgeMark(parser, bytes.subspan(at), Ending::End, need, true) != Verdict::Valid) continue;
    throw Problem{Fault::Corrupt, "a length points past the end of the input, although whole records follow"};
  }
}

bool Recovery::parse(const Parser& parser, Bytes bytes, Ending ending, Record& record, Need& need) {
  if (isSearching_) return search(parser, bytes, 0, ending, record, need);
  try {
    if (parseInStep(parser, bytes, ending, record, need)) return true;
    if (ending != Ending::End || bytes.empty()) return false;
    problem_ = {Fault::Truncated, "the input ends inside a record"};
  } catch (Problem& problem) {
    problem_ = std::move(problem);
  }
  return search(parser, bytes, firstStrayOffset(parser), ending, record, need);
}

// Parses the next record while no search is in progress. If bytes are missing from an event's samples, its lengths
// still look right, and it takes in the start of the next record. So every record is searched for the start of another
// one.
bool Recovery::parseInStep(const Parser& parser, Bytes bytes, Ending ending, Record& record, Need& need) {
  HeldInput input(bytes);
  if (!parser.parse(input, ending, record, need)) return false;
  // The parser has already searched the earlier packets for missing bytes.
  if (record.tag == kOrcaHeader || record.isEarlier) return true;
  if (bytes.size() < record.size + Parser::kMarkBytes && ending == Ending::More) {
    need = {record.size + Parser::kMarkBytes, true};
    return false;
  }
  const bool isFollowed = isFollowedWell(parser, bytes, record);
  size_t intruder = firstStrayOffset(parser);
  for (; (intruder += parser.findMark(bytes.subspan(intruder), record.size - intruder)) < record.size; intruder++) {
    const Verdict verdict = judgeMark(parser, bytes.subspan(intruder), ending, need, intruder > 0);
    if (verdict == Verdict::Unknown && ending == Ending::More) {
      need = {intruder + need.bytes, true};
      return false;
    }
    if (verdict == Verdict::Valid || (!isFollowed && intruder < record.knownSize && record.tag != kFspConfig)) break;
  }
  const bool mayHideRecord = record.size - record.knownSize >= kShortestRecordBytes;
  // If the next record's tag was zeroed, it looks like an empty frame of this record, followed by unknown frames.
  const bool startsEmpty = mayHideRecord && load<int32_t>(&bytes[record.knownSize]) == 0;
  const bool areUnknownFramesIntact = intruder >= record.size && isFollowed;
  if (intruder < record.knownSize) throw Problem{Fault::Corrupt, kBreaksOff};
  if (record.hasEmptyField) refuseZeros();
  if (isUnknownRecord(record.tag) ? record.tag > kMaxBelievableTag || !areUnknownFramesIntact
                                  : record.tag == kLateFrames && (startsEmpty || !areUnknownFramesIntact)) {
    throw Problem{Fault::Corrupt, "a record should start here, but none does"};
  }
  if (isKnown(record.tag) && (startsEmpty || !areUnknownFramesIntact)) {
    record.skippedBytes -= record.size - record.knownSize;
    record.size = record.knownSize;
  }
  return true;
}

bool Recovery::search(const Parser& parser, Bytes bytes, size_t from, Ending ending, Record& record, Need& need) {
  const size_t unsure = ending == Ending::End ? 0 : Parser::kMarkBytes;
  const size_t end = std::min(bytes.size() - std::min(bytes.size(), unsure), kMaxLostPieceBytes);
  Verdict verdict = Verdict::Invalid;
  size_t at = from;
  need = {from + Parser::kMarkBytes + 1};
  for (; at < end && (at += parser.findMark(bytes.subspan(at), end - at)) < end; at++) {
    if (verdict = judgeMark(parser, bytes.subspan(at), ending, need); verdict != Verdict::Invalid) break;
  }
  const bool isOver = verdict == Verdict::Valid || (ending == Ending::End && at >= bytes.size());
  if (at == 0 && !isOver) return false;
  if (verdict == Verdict::Valid && problem_.fault == Fault::Truncated) {
    problem_ = {Fault::Corrupt, kBreaksOff};
  }
  drop(record, static_cast<uint32_t>(at));
  isSearching_ = !isOver;
  return true;
}

void Recovery::drop(Record& record, uint32_t size) {
  isSearching_ = true;
  record.tag = kLost;
  record.isEarlier = false;
  record.size = record.knownSize = record.skippedBytes = size;
}

}  // namespace daqio::fcio
