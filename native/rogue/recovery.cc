#include "rogue/recovery.h"

#include <limits>

#include "io/identify.h"
#include "rogue/recognise.h"

namespace daqio::rogue {
namespace {

constexpr uint64_t kNoLimit = std::numeric_limits<uint64_t>::max();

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
        habits_.learn(*header);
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

// Goes on over the records that need no wait, for a block or so, so that the reader can take them all at once.
uint64_t Recovery::soundEndFrom(uint64_t offset, const Chains& chains) {
  try {
    for (const uint64_t enough = offset + 2 * io::kBlockBytes; offset < enough;) {
      const std::optional<Header> header = chains.headerAt(offset);
      if (!header || !isSound(offset, *header, chains)) break;
      habits_.learn(*header);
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
  if (chains.goesOn(offset, header)) return true;
  // Damage is near. It lies in this record if another starts inside it, as after missing bytes.
  const bool isLikely = !chains.isCrowded(offset) || (habits_.hasKnownFields(header) && !habits_.isOdd(header));
  const bool isCredible = offset == 0 ? habits_.isPlausible(header) : habits_.isOrdinary(header.size) && isLikely;
  return isCredible && !search(offset + 1, end, chains);
}

// The first offset before `limit` where a chain starts. With no limit, what has been searched is let go.
std::optional<uint64_t> Recovery::search(uint64_t from, uint64_t limit, const Chains& chains) {
  const bool letsGo = limit == kNoLimit;
  std::optional<uint64_t> best;
  for (uint64_t at = from; (at = nextOrdinary(at, limit)) < limit; at++) {
    if (letsGo && !best) {
      searched_ = at;
      bytes_.seek(at);
      bytes_.release(lookBack(at));
    }
    const std::optional<Header> header = chains.headerAt(at);
    if (!header) break;
    if (!habits_.isOrdinary(header->size) || !chains.starts(at, *header)) continue;
    if (habits_.isFamiliar(*header)) return at;
    // Any bytes may point at a true header by chance. They then span true records, which are the better start.
    if (!best || at + header->recordBytes() <= limit) {
      best = at;
      limit = at + header->recordBytes();
    }
  }
  return best;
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
