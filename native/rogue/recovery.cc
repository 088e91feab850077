#include "rogue/recovery.h"

#include <limits>
#include <set>

#include "io/identify.h"
#include "rogue/recognise.h"

namespace daqio::rogue {
namespace {

constexpr uint64_t kNoLimit = std::numeric_limits<uint64_t>::max();
// Payloads are sampled for lookalikes: all of them at first, and later one byte in 1024, which costs no time.
constexpr uint64_t kFirstSampleBytes = 64 << 10, kBytesPerSampled = 1024;
constexpr size_t kSampleBytes = 4 << 10;
// lastChainFrom() follows the chains that start within this many bytes at most, which bounds its memory.
constexpr uint64_t kMostRivalBytes = 1 << 20;

uint64_t lookBack(uint64_t offset) { return offset - std::min<uint64_t>(offset, Chains::kLookBackBytes); }

}  // namespace

std::optional<Recovery::Verdict> Recovery::judge(uint64_t offset, io::Wait wait) {
  const Chains chains(bytes_, habits_, wait);
  try {
    if (!searched_) {
      const std::optional<Header> header = chains.headerAt(offset);
      if (!header) return Verdict{offset, {}};
      if (offset == 0) {
        firstBytes_.resize(io::kIdentifyBytes);
        firstBytes_.resize(bytes_.readAt(0, firstBytes_));
        if (isOtherFormat(firstBytes_)) throw formatError(bytes_.name(), firstBytes_);
      }
      if (isUndamaged(offset, *header, chains)) {
        learn(offset, *header);
        const uint64_t end = undamagedEndFrom(offset + recordBytes(*header), Chains(bytes_, habits_, {0, wait.cancel}));
        bytes_.release(lookBack(end));
        return Verdict{end, {}};
      }
      lostHeader_ = *header;
      // If damaged compressed data is the reason, no record starts before its end.
      const size_t size = habits_.isOrdinary(header->size) ? recordBytes(*header) : kHeaderBytes;
      searched_ = chains.endOfGapIn(offset, size).value_or(offset + 1);
    }
    const std::optional<uint64_t> next = search(*searched_, kNoLimit, chains);
    searched_.reset();
    return Verdict{offset, describeLoss(offset, next)};
  } catch (const Stalled&) {
    return std::nullopt;
  }
}

void Recovery::learn(uint64_t offset, Header header) {
  habits_.learn(header);
  if (sampledBytes_ > kFirstSampleBytes + offset / kBytesPerSampled) return;
  uint8_t piece[kSampleBytes];
  const size_t size = std::min<size_t>(header.size, kSampleBytes);
  const uint64_t middle = offset + recordBytes(header) - (header.size + size + 1) / 2;
  habits_.sample({piece, bytes_.readAt(middle, {piece, size})});
  sampledBytes_ += kHeaderBytes + size;
}

// Judges the records that follow, for about two blocks and without waiting, so that the reader can take them all at
// once.
uint64_t Recovery::undamagedEndFrom(uint64_t offset, const Chains& chains) {
  try {
    for (const uint64_t enough = offset + 2 * io::kBlockBytes; offset < enough;) {
      const std::optional<Header> header = chains.headerAt(offset);
      if (!header || !isUndamaged(offset, *header, chains)) break;
      learn(offset, *header);
      offset += recordBytes(*header);
    }
  } catch (const Stalled&) {
    // The next decision waits for the missing bytes.
  }
  return offset;
}

bool Recovery::isUndamaged(uint64_t offset, Header header, const Chains& chains) {
  const uint64_t end = offset + recordBytes(header);
  // Looking past a record means holding it in memory, except in a plain file. So elsewhere its size must be plausible.
  if (!(bytes_.isPlainFile() ? header.isValid() : habits_.isPlausible(header)) || !chains.reaches(end)) return false;
  if (chains.endOfGapIn(offset, end - offset)) return false;
  const bool isDoubted = offset == doubted_ && !habits_.isFamiliar(header);
  if (!isDoubted && chains.goesOn(offset, header)) return true;
  // There is damage in this record or right after it. With lookalikes, even this header may be one of them.
  if (habits_.hasLookalikes()) return false;
  // The record is kept if its header is credible, unless another record starts inside it, as after missing bytes.
  const bool isLikely = !chains.isCrowded(offset) || (habits_.hasKnownFields(header) && !habits_.isOdd(header));
  // A legacy header is only one word, which proves too little where there are no earlier records to compare it with.
  const bool isCredible = offset == 0 ? habits_.isPlausible(header) && !habits_.framing().isLegacy
                                      : habits_.isOrdinary(header.size) && isLikely;
  if (!isCredible || search(offset + 1, end, chains)) return false;
  doubted_ = end;
  return true;
}

// The first offset before `limit` where a good chain starts. With no limit, the searched bytes are released on the way.
std::optional<uint64_t> Recovery::search(uint64_t from, uint64_t limit, const Chains& chains) {
  const bool letsGo = limit == kNoLimit;
  std::optional<uint64_t> best;
  for (uint64_t at = from; (at = nextOrdinary(at, limit)) < limit; at++) {
    if (letsGo && !best) letGo(at, chains);
    const std::optional<Header> header = chains.headerAt(at);
    if (!header) break;
    if (!habits_.isOrdinary(header->size) || !chains.starts(at, *header)) continue;
    if (habits_.isFamiliar(*header)) {
      if (!habits_.hasLookalikes()) return at;
      best.reset();
      limit = kNoLimit;
      at = lastChainFrom(at, header->channel, chains);
      const std::optional<Header> last = chains.headerAt(at);
      if (last && habits_.isFamiliar(*last) && chains.starts(at, *last) && chains.goesOn(at, *last)) return at;
      continue;
    }
    // An unfamiliar header may be chance bytes that point at a true header. So the search goes on to the end of its
    // record, and a chain that starts inside that record is preferred.
    if (!best || at + recordBytes(*header) <= limit) {
      best = at;
      limit = at + recordBytes(*header);
    }
  }
  return best;
}

// Among lookalikes, many familiar chains start within two records' length, and one of them is the true chain. This
// follows them all until the others have broken or joined it, and returns the offset where only one is left.
uint64_t Recovery::lastChainFrom(uint64_t from, uint8_t channel, const Chains& chains) {
  std::set<uint64_t> ends;
  const auto follow = [&](uint64_t at) {
    letGo(at, chains);
    const std::optional<Header> header = chains.headerAt(at);
    if (header && habits_.isFamiliar(*header) && chains.reaches(at + recordBytes(*header))) {
      ends.insert(at + recordBytes(*header));
    }
    return header.has_value();
  };
  const uint64_t enough = from + std::min(2 * habits_.longest(channel), kMostRivalBytes);
  uint64_t at = from;
  for (; at < enough && follow(at); at++) ends.erase(at);
  while (!ends.empty()) {
    at = ends.extract(ends.begin()).value();
    if (!ends.empty()) follow(at);
  }
  letGo(at, chains);
  return at;
}

// Releases the bytes before `offset`, and notes that a search which times out goes on there.
void Recovery::letGo(uint64_t offset, const Chains& chains) {
  searched_ = offset;
  bytes_.seek(offset);
  // If the offset has not been read yet, the bytes up to it are read and dropped piece by piece.
  do bytes_.release(lookBack(offset));
  while (bytes_.size() < offset && chains.reaches(bytes_.size() + 1));
}

// Quickly skips the offsets whose word is no ordinary size. It stops early at the end of a chunk of kept bytes.
uint64_t Recovery::nextOrdinary(uint64_t from, uint64_t limit) const {
  const Bytes kept = bytes_.keptAt(from);
  const uint64_t count = std::min<uint64_t>(kept.size() - std::min(kept.size(), kHeaderBytes), limit - from);
  size_t at = 0;
  while (at < count && !habits_.isOrdinary(habits_.framing().payloadBytes(&kept[at]))) at++;
  return from + at;
}

DataError Recovery::describeLoss(uint64_t offset, std::optional<uint64_t> next) const {
  const uint64_t lost = next.value_or(bytes_.size()) - offset;
  if (const io::Gaps* gaps = bytes_.gaps()) {
    if (std::optional<DataError> error = gaps->explain(bytes_.name(), offset, offset + lost)) return *error;
  }
  if (!next && offset == 0 && !habits_.framing().isLegacy && !mayBeCutRogue(firstBytes_))
    throw formatError(bytes_.name(), firstBytes_);
  if (!next && habits_.isPlausible(lostHeader_) && recordBytes(lostHeader_) > lost) {
    return truncationError(bytes_.name(), offset, recordBytes(lostHeader_), lost);
  }
  const std::string until = next ? "up to the next plausible record" : "up to the end";
  return {Fault::Corrupt, bytes_.name(), offset, "damage: " + std::to_string(lost) + " bytes are lost, " + until, lost};
}

}  // namespace daqio::rogue
