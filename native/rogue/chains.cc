#include "rogue/chains.h"

#include <utility>

namespace daqio::rogue {
namespace {

// How many headers are followed. The weaker the other evidence, the longer the chain has to be.
constexpr size_t kShortChain = 3, kChain = 6, kLongChain = 8, kLongestChain = 48;
// Except in a plain file, a chain is followed no further than this, because the bytes between are held in memory.
constexpr uint64_t kHorizonBytes = 64 << 20;
// How many bytes from an offset on count as being around it.
constexpr size_t kLookOnBytes = 40;
// To look at the header after a record of this size takes a read of its own.
constexpr uint32_t kFarBytes = 64 << 10;
// This many ordinary sizes around an offset make it crowded.
constexpr size_t kCrowd = 3;
// missesRun() searches at most this many bytes for each byte of a record, which keeps the total time linear.
constexpr size_t kReachPerByte = 32;

}  // namespace

bool Chains::reaches(uint64_t end) const {
  if (end <= bytes_.size()) return true;
  const io::Flow flow = bytes_.reach(end, wait_);
  if (flow == io::Flow::Timeout) throw Stalled{};
  return flow == io::Flow::Data;
}

std::optional<Header> Chains::headerAt(uint64_t offset) const {
  const Framing framing = habits_.framing();
  if (const Bytes kept = bytes_.keptAt(offset); kept.size() >= Framing::kBytesToJudge)
    return framing.decodeStrictly(kept);
  if (!reaches(offset + headerBytes())) return std::nullopt;
  uint8_t bytes[Framing::kBytesToJudge];
  const size_t size = bytes_.readAt(offset, bytes);
  if (size < headerBytes()) return std::nullopt;
  return framing.decodeStrictly({bytes, size});
}

std::optional<uint64_t> Chains::endOfGapIn(uint64_t offset, uint64_t size) const {
  return bytes_.gaps() ? bytes_.gaps()->endOfOverlap(offset, offset + size) : std::nullopt;
}

Chains::Chain Chains::follow(uint64_t offset, Header first, size_t headers) const {
  Chain chain;
  const auto ended = [&](Ending ending) { return chain.ending = ending, chain; };
  const uint64_t horizon = offset + recordBytes(first) + kHorizonBytes;
  for (uint64_t at = offset + recordBytes(first); chain.headers < headers; chain.headers++) {
    if (at > horizon && !bytes_.isPlainFile()) return ended(Ending::OutOfSight);
    const std::optional<Header> header = headerAt(at);
    if (!header) return ended(reaches(at) && !reaches(at + 1) ? Ending::Exact : Ending::PastEnd);
    if (!habits_.isPlausible(*header)) {
      // A true chain breaks too where it meets damaged compressed data.
      return ended(endOfGapIn(offset, at - offset + Framing::kBytesToJudge) ? Ending::OutOfSight : Ending::Broken);
    }
    // The legacy format's text records are recognised by their content, and come between data records of one size.
    if (!habits_.framing().isText(*header)) {
      if (habits_.framing().isText(first)) first = *header;
      chain.hasOneSize &= header->size == first.size;
      chain.hasOneChannel &= header->channel == first.channel;
    }
    chain.meetsFamiliar |= habits_.isFamiliar(*header);
    at += recordBytes(*header);
  }
  return chain;
}

bool Chains::goesOn(uint64_t offset, Header header) const {
  // Nothing is waited for here, so that a live peer's record is not held back until the next one comes.
  const Chains atOnce(bytes_, habits_, {0, wait_.cancel});
  try {
    // Where bytes are missing, a length points into a payload and may hit a lookalike. That chain soon breaks, so
    // several headers are checked if there are lookalikes.
    for (size_t left = habits_.hasLookalikes() ? kLongChain : 1; left > 0; left--) {
      const std::optional<Header> next = atOnce.headerAt(offset + recordBytes(header));
      if (!next || endOfGapIn(offset, recordBytes(header) + headerBytes())) break;
      if (!habits_.isFamiliar(*next)) return atOnce.admits(offset, header, *next);
      offset += recordBytes(std::exchange(header, *next));
    }
  } catch (const Stalled&) {
    // Bytes that have not come yet are no evidence against the record.
  }
  return true;
}

bool Chains::admits(uint64_t offset, Header header, Header next) const {
  if (!habits_.isPlausible(next)) return false;
  const uint64_t end = offset + recordBytes(header);
  const bool isDoubtful = (habits_.isOdd(next) || habits_.isWellKnown(header.channel)) && isCrowded(end);
  const Chain chain = isDoubtful ? follow(end, next, kLongestChain) : follow(offset, header, kLongChain);
  if (chain.ending == Ending::Broken) return false;
  // A chain through small integers soon points past the end, so in a crowded place that is not taken for a truncated
  // file unless the records are alike.
  const bool isRegular = chain.headers > 1 && (chain.hasOneSize || (chain.hasOneChannel && next.channel != 0));
  if (isDoubtful && chain.ending == Ending::PastEnd && !chain.meetsFamiliar && !isRegular) return false;
  return !missesRun(offset, header, next);
}

// A false chain through a payload may join the true one later, and then never breaks. It gives itself away by stepping
// over true records.
bool Chains::missesRun(uint64_t offset, Header header, Header next) const {
  if (!habits_.isWellKnown(header.channel) && !habits_.isWellKnown(next.channel)) return false;
  uint64_t onChain = offset + recordBytes(header);
  const uint64_t nextEnd = onChain + recordBytes(next);
  // A payload may itself hold records. So a header on a channel other than 0 is believed if its flags are known, or
  // if the next record has the same channel.
  const std::optional<Header> after = headerAt(nextEnd);
  if (next.channel != 0 && (habits_.hasKnownFields(next) || (after && after->channel == next.channel))) return false;
  const bool isNoise = !habits_.hasKnownFields(next) && (!habits_.hasLookalikes() || isNoisy(next, after));
  const size_t least = habits_.hasLookalikes() ? kLongChain : kShortChain;
  const uint64_t reach = std::max(habits_.longest(header.channel), habits_.longest(next.channel));
  const uint64_t end = onChain + std::min<uint64_t>(reach, kReachPerByte * recordBytes(header));
  for (uint64_t at = offset + 1; at < end; at++) {
    const std::optional<Header> found = headerAt(at);
    if (!found || (at == onChain && habits_.isFamiliar(*found))) return false;
    if (at == onChain) {
      onChain += recordBytes(*found);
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
    offset += recordBytes(*header);
  }
  return true;
}

bool Chains::starts(uint64_t offset, Header header) const {
  const bool isFamiliar = habits_.isFamiliar(header);
  // Every pair of 16-bit samples on a low baseline reads as a large ordinary size. These are refused by their similar
  // neighbours, because following each of them would be slow.
  const auto isAlike = [&](uint32_t size) { return size > header.size / 2 && size / 2 < header.size; };
  if (!isFamiliar && header.size > kFarBytes && hasWordsAround(offset, kCrowd, isAlike)) return false;
  const bool isInCrowd = isCrowded(offset);
  // Small integers that are read at the wrong alignment give large sizes too.
  if (isInCrowd && header.size > kFarBytes && habits_.isWellKnown(header.channel) && !habits_.hasKnownFields(header))
    return false;
  if (!reaches(offset + recordBytes(header))) return false;
  // Small integers always read as channel 0, so on that channel the records must also have one size.
  const auto isRegular = [&](const Chain& chain) {
    return chain.ending != Ending::Broken && chain.hasOneChannel && (chain.hasOneSize || header.channel != 0);
  };
  // In a crowded place an unfamiliar header needs a regular chain. The next header alone rules out most, cheaply.
  if (isInCrowd && !isFamiliar && !isRegular(follow(offset, header, 2))) return false;
  const Chain chain = follow(offset, header, isInCrowd ? kLongChain : isFamiliar ? kShortChain : kChain);
  if (chain.ending == Ending::Broken) return false;
  const bool isOpenEnded = chain.ending == Ending::PastEnd || chain.ending == Ending::OutOfSight;
  if (isOpenEnded && chain.headers < (isFamiliar ? 2 : kShortChain + 1)) return false;
  if (habits_.isOdd(header) && chain.meetsFamiliar) return false;
  if (!isInCrowd) return true;
  if (isFamiliar) return habits_.isFamiliar(headerAt(offset + recordBytes(header)).value_or(header));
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
      const bool isOutside = at + 4 <= before || at >= before + headerBytes();
      found += isOutside && test(habits_.framing().payloadBytes(&around[at]));
      if (found == count) return true;
    }
  }
  return false;
}

bool Chains::isCrowded(uint64_t offset) const {
  return hasWordsAround(offset, kCrowd, [&](uint32_t size) { return habits_.isOrdinary(size); });
}

}  // namespace daqio::rogue
