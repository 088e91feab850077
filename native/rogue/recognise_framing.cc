// Tells the current format from the legacy one. Neither has a magic number, and the first word of a current file is
// also a valid first word of a legacy one. So the start of the input is read both ways, each record's length leading to
// the next header, and the way that meets more plausible headers is taken. The current format wins a tie.
#include <algorithm>

#include "io/identify.h"
#include "rogue/recognise.h"

namespace daqio::rogue {
namespace {

constexpr Framing kCurrent{false}, kLegacy{true};
// Payloads of small integers pass for legacy headers much more easily than for current ones.
constexpr size_t kEnoughCurrentHeaders = 16, kEnoughLegacyHeaders = 1024;
// A larger record is possible, but its header is no evidence, since too many random words would pass for one.
constexpr uint32_t kPlausibleBytes = 16 << 20;
// An input that can only be read in order has to be held in memory for the look.
constexpr uint64_t kMostHeldBytes = 16 << 20;
// How long a live peer that pauses inside a record is waited for, if the bytes so far could be either format.
constexpr int kGraceMs = 100;
constexpr size_t kDamagedStartBytes = 1 << 20;

// The start of an input, of which nothing is consumed.
class InputStart {
 public:
  explicit InputStart(io::Window& window)
      : window_(window), file_(window.offset() > 0 ? window.source().seekable() : window.source().randomAccess()) {}

  size_t readAt(uint64_t offset, MutableBytes into) const {
    const size_t held = window_.offset() == 0 ? window_.copyAhead(offset, into) : 0;
    try {
      return held < into.size() && file_ ? file_->readAt(offset, into) : held;
    } catch (const DataError&) {
      return 0;
    }
  }

  // Damaged compressed data counts as the end. The reader meets the damage again.
  io::Flow readMore(io::Wait wait) {
    const bool isFollowed = wait.withDefault(0).timeoutMs != 0 && window_.offset() == 0;
    try {
      return file_ && !isFollowed ? io::Flow::End : window_.readAhead(wait);
    } catch (const DataError&) {
      return io::Flow::End;
    }
  }

  bool isFull() const { return window_.unconsumedBytes() >= kMostHeldBytes; }

 private:
  io::Window& window_;
  const io::RandomAccess* file_;
};

// What following the records from one offset has shown.
struct Trail {
  enum class Ending { Enough, AtInputEnd, PastInputEnd, BadHeader };

  Ending ending = Ending::PastInputEnd;
  uint64_t lastHeader = 0;
  size_t wholeRecords = 0;
  // The plausible headers after the first. A distinct one is not just one of many plausible words, as in a payload of
  // small integers. A repeated one has the length of the data record before it.
  size_t headers = 0, distinctHeaders = 0, repeatedHeaders = 0;

  bool isUndamaged() const { return ending == Ending::Enough || ending == Ending::AtInputEnd; }
};

template <class Input>
Trail followRecords(const Input& input, Framing framing, uint64_t from, size_t enough) {
  constexpr size_t kWordBytes = 4;
  Trail trail;
  const auto ended = [&](Trail::Ending ending) { return trail.ending = ending, trail; };
  for (uint64_t at = from, previousWord = UINT64_MAX; trail.headers < enough;) {
    uint8_t buffer[kWordBytes + Framing::kBytesToJudge];
    const size_t before = at == from ? 0 : kWordBytes;
    const size_t size = input.readAt(at - before, buffer);
    if (size < before) return trail;
    trail.wholeRecords += at != from;
    if (at != from && size == before) return ended(Trail::Ending::AtInputEnd);
    if (size < before + framing.headerBytes()) return trail;
    const Header header = framing.decodeStrictly(Bytes(buffer, size).subspan(before));
    if (!header.isValid()) return ended(Trail::Ending::BadHeader);
    const auto word = load<uint32_t>(buffer + before);
    if (at != from && header.size <= kPlausibleBytes) {
      const bool isRepeated = word == previousWord && word != load<uint32_t>(buffer);
      trail.headers++;
      trail.repeatedHeaders += isRepeated;
      trail.distinctHeaders += isRepeated || framing.isText(header) || framing.payloadBytes(buffer) > kPlausibleBytes;
    }
    if (!framing.isText(header)) previousWord = word;
    trail.lastHeader = at;
    at += framing.recordBytes(header);
  }
  return ended(Trail::Ending::Enough);
}

// Bytes 4 to 7 of a current header are flags, an error and a channel, which are hardly ever all printable.
bool startsWithLegacyText(Bytes start) {
  if (start.size() <= kLegacy.headerBytes()) return false;
  const Header header = kLegacy.decodeStrictly(start);
  return header.size <= kPlausibleBytes && kLegacy.isText(header) &&
         start.size() >= std::min(kHeaderBytes, kLegacy.recordBytes(header));
}

bool favoursLegacy(const InputStart& input, const Trail& legacy, const Trail& current) {
  if (current.isUndamaged()) return false;
  const bool reachesEnd = legacy.ending == Trail::Ending::AtInputEnd;
  const size_t forLegacy = legacy.distinctHeaders + (reachesEnd ? legacy.wholeRecords : legacy.isUndamaged() ? 8 : 0);
  if (forLegacy <= current.headers + 4 * current.distinctHeaders || (forLegacy < 2 && !reachesEnd)) return false;
  // Three current records of 4 bytes each are exactly one legacy record, so that reading can step over damage.
  const Trail rest = followRecords(input, kCurrent, legacy.lastHeader, kEnoughCurrentHeaders);
  return !rest.isUndamaged() || rest.repeatedHeaders < 2;
}

struct HeldStart {
  size_t readAt(uint64_t offset, MutableBytes into) const {
    const Bytes rest = Bytes(bytes).subspan(std::min<uint64_t>(offset, bytes.size()));
    const size_t count = std::min(rest.size(), into.size());
    copyBytes(into.data(), rest.first(count));
    return count;
  }

  // Whether records of one length follow each other anywhere.
  bool hasRun(Framing framing) const {
    for (size_t at = 0; at + kHeaderBytes <= bytes.size(); at++) {
      if (framing.payloadBytes(&bytes[at]) < bytes.size() && followRecords(*this, framing, at, 8).repeatedHeaders >= 4)
        return true;
    }
    return false;
  }

  std::vector<uint8_t> bytes;
};

// For recovery, where the first records are damaged and so say nothing.
bool isLegacyFurtherOn(InputStart& input, io::Wait wait) {
  for (uint8_t last[1]; input.readAt(kDamagedStartBytes - 1, last) == 0;) {
    if (input.readMore({0, wait.cancel}) != io::Flow::Data) break;
  }
  HeldStart start{std::vector<uint8_t>(kDamagedStartBytes)};
  start.bytes.resize(input.readAt(0, start.bytes));
  return !start.hasRun(kCurrent) && start.hasRun(kLegacy);
}

}  // namespace

std::optional<Framing> recogniseFraming(io::Window& window, bool recovers, io::Wait wait) {
  InputStart input(window);
  const io::Wait grace{window.source().isStream() ? kGraceMs : 0, wait.cancel};
  for (bool isLastLook = false;;) {
    uint8_t buffer[io::kIdentifyBytes];
    const Bytes start(buffer, input.readAt(0, buffer));
    if (startsWithLegacyText(start) && !isOtherFormat(start)) return kLegacy;
    const Trail legacy = followRecords(input, kLegacy, 0, kEnoughLegacyHeaders);
    const bool isNotLegacy = legacy.ending == Trail::Ending::BadHeader && legacy.headers == 0;
    if ((isNotLegacy && !recovers) || (start.size() >= kHeaderBytes && isOtherFormat(start))) return kCurrent;
    const Trail current = followRecords(input, kCurrent, 0, kEnoughCurrentHeaders);
    if (current.ending == Trail::Ending::Enough) return kCurrent;

    const bool canLearnMore = legacy.ending != Trail::Ending::BadHeader || legacy.headers > current.headers;
    if (isLastLook || !canLearnMore || input.isFull()) {
      if (favoursLegacy(input, legacy, current)) return kLegacy;
      const bool isStartDamaged = recovers && !current.isUndamaged();
      return isStartDamaged && isLegacyFurtherOn(input, wait) ? kLegacy : kCurrent;
    }
    if (input.readMore({0, wait.cancel}) == io::Flow::Data) continue;
    // A live peer's whole records are not kept waiting.
    if (current.ending == Trail::Ending::AtInputEnd) return kCurrent;
    const bool needsFirstRecord = current.ending == Trail::Ending::PastInputEnd && current.wholeRecords == 0;
    const io::Flow flow = input.readMore(needsFirstRecord ? wait : grace);
    if (flow == io::Flow::Timeout && needsFirstRecord) return {};
    isLastLook = flow != io::Flow::Data;
  }
}

}  // namespace daqio::rogue
