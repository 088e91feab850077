#include "rogue/chains.h"

#include <utility>

namespace daqio::rogue {
namespace {

constexpr size_t kShortChain = 3, kChain = 6, kLongChain = 8, kLongestChain = 48;
// What has to be kept in memory is followed no further than this.
constexpr uint64_t kHorizonBytes = 64 << 20;
constexpr size_t kLookOnBytes = 40;
constexpr uint32_t kFarBytes = 64 << 10;
constexpr size_t kCrowd = 3;
constexpr size_t kReachPerByte = 32;

}  // namespace

bool Chains::reaches(uint64_t end) const {
  if (end <= bytes_.size()) return true;
  const io::Flow flow = bytes_.reach(end, wait_);
  if (flow == io::Flow::Timeout) throw Stalled{};
  return flow == io::Flow::Data;
}

std::optional<Header> Chains::headerAt(uint64_t offset) const {
  if (const Bytes kept = bytes_.keptAt(offset); kept.size() >= kHeaderBytes) return decodeHeader(kept.data());
  uint8_t bytes[kHeaderBytes];
  if (!reaches(offset + kHeaderBytes) || bytes_.readAt(offset, bytes) < kHeaderBytes) return std::nullopt;
  return decodeHeader(bytes);
}

Chains::Chain Chains::follow(uint64_t offset, Header first, size_t headers) const {
  Chain chain;
  const auto ended = [&](Ending ending) { return chain.ending = ending, chain; };
  const uint64_t horizon = offset + first.recordBytes() + kHorizonBytes;
  for (uint64_t at = offset + first.recordBytes(); chain.headers < headers; chain.headers++) {
    if (at > horizon && !bytes_.isPlainFile()) return ended(Ending::TooFar);
    const std::optional<Header> header = headerAt(at);
    if (!header) return ended(reaches(at) && !reaches(at + 1) ? Ending::Exact : Ending::Cut);
    if (!habits_.isPlausible(*header)) return ended(Ending::Broken);
    chain.hasOneSize &= header->size == first.size;
    chain.hasOneChannel &= header->channel == first.channel;
    chain.meetsFamiliar |= habits_.isFamiliar(*header);
    at += header->recordBytes();
  }
  return chain;
}

bool Chains::goesOn(uint64_t offset, Header header) const {
  // A live peer's record must not wait for those after it.
  const Chains atOnce(bytes_, habits_, {0, wait_.cancel});
  try {
    // After missing bytes, a length points into a payload. A chain of lookalikes there soon breaks.
    for (size_t left = habits_.hasLookalikes() ? kLongChain : 1; left > 0; left--) {
      const std::optional<Header> next = atOnce.headerAt(offset + header.recordBytes());
      if (!next) break;
      if (!habits_.isFamiliar(*next)) return atOnce.admits(offset, header, *next);
      offset += std::exchange(header, *next).recordBytes();
    }
  } catch (const Stalled&) {
    // What has not come does not speak against it.
  }
  return true;
}

bool Chains::admits(uint64_t offset, Header header, Header next) const {
  if (!habits_.isPlausible(next)) return false;
  const uint64_t end = offset + header.recordBytes();
  const bool isDoubtful = (habits_.isOdd(next) || habits_.isWellKnown(header.channel)) && isCrowded(end);
  const Chain chain = isDoubtful ? follow(end, next, kLongestChain) : follow(offset, header, kLongChain);
  if (chain.ending == Ending::Broken) return false;
  // Small integers that are read out of step soon point past the end.
  const bool isRegular = chain.headers > 1 && (chain.hasOneSize || (chain.hasOneChannel && next.channel != 0));
  if (isDoubtful && chain.ending == Ending::Cut && !chain.meetsFamiliar && !isRegular) return false;
  return !missesRun(offset, header, next);
}

// The bytes of a payload may make a chain that joins the true one later.
bool Chains::missesRun(uint64_t offset, Header header, Header next) const {
  if (!habits_.isWellKnown(header.channel) && !habits_.isWellKnown(next.channel)) return false;
  uint64_t onChain = offset + header.recordBytes();
  const uint64_t nextEnd = onChain + next.recordBytes();
  // An unusual record, or several of a kind, must not be lost to a run that its own payload makes.
  const std::optional<Header> after = headerAt(nextEnd);
  if (next.channel != 0 && (habits_.hasKnownFields(next) || (after && after->channel == next.channel))) return false;
  const bool isNoise = !habits_.hasKnownFields(next) && (!habits_.hasLookalikes() || isNoisy(next, after));
  const size_t least = habits_.hasLookalikes() ? kLongChain : kShortChain;
  const uint64_t reach = std::max(habits_.longest(header.channel), habits_.longest(next.channel));
  // The bound on small records keeps the whole search linear.
  const uint64_t end = onChain + std::min<uint64_t>(reach, kReachPerByte * header.recordBytes());
  for (uint64_t at = offset + 1; at < end; at++) {
    const std::optional<Header> found = headerAt(at);
    if (!found || (at == onChain && habits_.isFamiliar(*found))) return false;
    if (at == onChain) {
      onChain += found->recordBytes();
    } else if (found->size > 0 && habits_.isWellKnown(found->channel)) {
      const bool isEnough = isNoise || (!habits_.hasLookalikes() && habits_.hasOneSize(found->channel));
      if (isEnough ? startsRun(at, least, 0) : startsRun(at, kLongChain, nextEnd)) return true;
    }
  }
  return false;
}

bool Chains::isNoisy(Header first, std::optional<Header> second) const {
  return second && !habits_.isFamiliar(*second) && first.channel == 0 && second->channel == 0 &&
         first.flags != second->flags && first.size != second->size;
}

bool Chains::startsRun(uint64_t offset, size_t least, uint64_t filled) const {
  for (size_t count = 0; count < least || (offset < filled && count < kLongestChain); count++) {
    if (filled > 0 && offset >= filled) return false;
    const std::optional<Header> header = headerAt(offset);
    if (!header || !habits_.isFamiliar(*header)) return false;
    if (hasWordsAround(offset, kCrowd, [&](uint32_t size) { return size == header->size; })) return false;
    offset += header->recordBytes();
  }
  return true;
}

bool Chains::starts(uint64_t offset, Header header) const {
  const bool isFamiliar = habits_.isFamiliar(header);
  // Each pair of samples on a low baseline is such a length, and to follow it would cost a read of its own.
  const auto isAlike = [&](uint32_t size) { return size > header.size / 2 && size / 2 < header.size; };
  if (!isFamiliar && header.size > kFarBytes && hasWordsAround(offset, kCrowd, isAlike)) return false;
  const bool isInCrowd = isCrowded(offset);
  // Small integers that are read out of step are such lengths too.
  if (isInCrowd && header.size > kFarBytes && habits_.isWellKnown(header.channel) && !habits_.hasKnownFields(header))
    return false;
  if (!reaches(offset + header.recordBytes())) return false;
  // Small integers read as channel 0, and as one size only where they repeat.
  const auto isRegular = [&](const Chain& chain) {
    return chain.ending != Ending::Broken && chain.hasOneChannel && (chain.hasOneSize || header.channel != 0);
  };
  // In a crowd only a regular chain will do, and the next header mostly settles that.
  if (isInCrowd && !isFamiliar && !isRegular(follow(offset, header, 2))) return false;
  const Chain chain = follow(offset, header, isInCrowd ? kLongChain : isFamiliar ? kShortChain : kChain);
  if (chain.ending == Ending::Broken) return false;
  const bool isOpenEnded = chain.ending == Ending::Cut || chain.ending == Ending::TooFar;
  if (isOpenEnded && chain.headers < (isFamiliar ? 2 : kShortChain + 1)) return false;
  if (habits_.isOdd(header) && chain.meetsFamiliar) return false;
  if (!isInCrowd) return true;
  if (isFamiliar) return habits_.isFamiliar(headerAt(offset + header.recordBytes()).value_or(header));
  return isRegular(chain) && chain.headers >= kShortChain &&
         !hasWordsAround(offset, 1, [&](uint32_t size) { return size == header.size; });
}

template <class Test>
bool Chains::hasWordsAround(uint64_t offset, size_t count, Test test) const {
  uint8_t copy[kLookBackBytes + kLookOnBytes];
  const size_t before = std::min<uint64_t>(offset, kLookBackBytes), size = before + kLookOnBytes;
  const Bytes kept = bytes_.keptAt(offset - before);
  const Bytes around = kept.size() >= size
                           ? kept.first(size)
                           : Bytes(copy, bytes_.readAt(offset - before, MutableBytes(copy).first(size)));
  for (size_t alignment = 0; alignment < 4; alignment++) {
    for (size_t at = alignment, found = 0; at + 4 <= around.size(); at += 4) {
      const bool isOutside = at + 4 <= before || at >= before + kHeaderBytes;
      found += isOutside && test(load<uint32_t>(&around[at]) - kLengthBias);
      if (found == count) return true;
    }
  }
  return false;
}

bool Chains::isCrowded(uint64_t offset) const {
  return hasWordsAround(offset, kCrowd, [&](uint32_t size) { return habits_.isOrdinary(size); });
}

}  // namespace daqio::rogue
