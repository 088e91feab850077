#include "rogue/recovery.h"

#include <limits>
#include <set>

#include "io/identify.h"
#include "rogue/recognise.h"

namespace daqio::rogue {
namespace {

constexpr uint64_t kNoLimit = std::numeric_limits<uint64_t>::max();
// The first payloads are all sampled, and of the later ones too little to cost time.
constexpr uint64_t kFirstSampleBytes = 64 << 10, kBytesPerSampled = 1024;
constexpr size_t kSampleBytes = 4 << 10;
// Bounds the memory for rival chains.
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
      if (isSound(offset, *header, chains)) {
        learn(offset, *header);
        const uint64_t end = soundEndFrom(offset + header->recordBytes(), Chains(bytes_, habits_, {0, wait.cancel}));
        bytes_.release(lookBack(end));
        return Verdict{end, {}};
      }
      lostHeader_ = *header;
      searched_ = offset + 1;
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
  const uint64_t middle = offset + kHeaderBytes + (header.size - size) / 2;
  habits_.sample({piece, bytes_.readAt(middle, {piece, size})});
  sampledBytes_ += kHeaderBytes + size;
}

// Goes on over the records that need no wait, for a block or so, so that the reader can take them all at once.
uint64_t Recovery::soundEndFrom(uint64_t offset, const Chains& chains) {
  try {
    for (const uint64_t enough = offset + 2 * io::kBlockBytes; offset < enough;) {
      const std::optional<Header> header = chains.headerAt(offset);
      if (!header || !isSound(offset, *header, chains)) break;
      learn(offset, *header);
      offset += header->recordBytes();
    }
  } catch (const Stalled&) {
    // The next verdict waits for the rest.
  }
  return offset;
}

bool Recovery::isSound(uint64_t offset, Header header, const Chains& chains) {
  const uint64_t end = offset + header.recordBytes();
  // To look past a record costs memory of its size, except in a plain file.
  if (!(bytes_.isPlainFile() ? header.isValid() : habits_.isPlausible(header)) || !chains.reaches(end)) return false;
  const bool isDoubted = offset == doubted_ && !habits_.isFamiliar(header);
  if (!isDoubted && chains.goesOn(offset, header)) return true;
  // Damage is near, and this may be past it already.
  if (habits_.hasLookalikes()) return false;
  // It lies in this record if another starts inside it, as after missing bytes.
  const bool isLikely = !chains.isCrowded(offset) || (habits_.hasKnownFields(header) && !habits_.isOdd(header));
  const bool isCredible = offset == 0 ? habits_.isPlausible(header) : habits_.isOrdinary(header.size) && isLikely;
  if (!isCredible || search(offset + 1, end, chains)) return false;
  doubted_ = end;
  return true;
}

// The first offset before `limit` where a chain starts. With no limit, what has been searched is let go.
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
    // Any bytes may point at a true header by chance. They then span true records, which are the better start.
    if (!best || at + header->recordBytes() <= limit) {
      best = at;
      limit = at + header->recordBytes();
    }
  }
  return best;
}

// Follows all the familiar chains that start within two records' length, one of which must be the true one, until the
// others have broken or joined it. Gives where that is so.
uint64_t Recovery::lastChainFrom(uint64_t from, uint8_t channel, const Chains& chains) {
  std::set<uint64_t> ends;
  const auto follow = [&](uint64_t at) {
    letGo(at, chains);
    const std::optional<Header> header = chains.headerAt(at);
    if (header && habits_.isFamiliar(*header) && chains.reaches(at + header->recordBytes())) {
      ends.insert(at + header->recordBytes());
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

void Recovery::letGo(uint64_t offset, const Chains& chains) {
  searched_ = offset;
  bytes_.seek(offset);
  // After a jump, what lies between is read and dropped piece by piece.
  do bytes_.release(lookBack(offset));
  while (bytes_.size() < offset && chains.reaches(bytes_.size() + 1));
}

// Passes quickly over what cannot be a length, as far as the kept bytes lie in one piece.
uint64_t Recovery::nextOrdinary(uint64_t from, uint64_t limit) const {
  const Bytes kept = bytes_.keptAt(from);
  const uint64_t count = std::min<uint64_t>(kept.size() - std::min(kept.size(), kHeaderBytes), limit - from);
  size_t at = 0;
  while (at < count && !habits_.isOrdinary(load<uint32_t>(&kept[at]) - kLengthBias)) at++;
  return from + at;
}

DataError Recovery::describeLoss(uint64_t offset, std::optional<uint64_t> next) const {
  const uint64_t lost = next.value_or(bytes_.size()) - offset;
  if (!next && offset == 0 && !mayBeCutRogue(firstBytes_)) throw formatError(bytes_.name(), firstBytes_);
  if (!next && habits_.isPlausible(lostHeader_) && lostHeader_.recordBytes() > lost) {
    return cutError(bytes_.name(), offset, lostHeader_.recordBytes(), lost);
  }
  const std::string until = next ? "up to the next plausible record" : "up to the end";
  return {Fault::Corrupt, bytes_.name(), offset, "damage: " + std::to_string(lost) + " bytes are lost, " + until, lost};
}

}  // namespace daqio::rogue
