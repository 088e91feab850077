#include "rogue/chains.h"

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
    const std::optional<Header> next = atOnce.headerAt(offset + header.recordBytes());
    if (!next || habits_.isFamiliar(*next)) return true;
    if (!habits_.isPlausible(*next)) return false;
    const uint64_t end = offset + header.recordBytes();
    const bool isDoubtful = habits_.isOdd(*next) && isCrowded(end);
    const Chain chain =
        isDoubtful ? atOnce.follow(end, *next, kLongestChain) : atOnce.follow(offset, header, kLongChain);
    if (chain.ending == Ending::Broken) return false;
    // Small integers that are read out of step soon point past the end.
    if (isDoubtful && chain.ending == Ending::Cut && !chain.meetsFamiliar && !(chain.hasOneSize && chain.headers > 1))
      return false;
    return !atOnce.missesRun(offset, header);
  } catch (const Stalled&) {
    return true;
  }
}

bool Chains::missesRun(uint64_t offset, Header header) const {
  uint64_t onChain = offset + header.recordBytes();
  const std::optional<Header> next = headerAt(onChain);
  // After missing bytes, a length points into a payload, whose bytes may make a chain that joins the true one later.
  const uint32_t reach = std::max(habits_.steadySize(header.channel), next ? habits_.steadySize(next->channel) : 0);
  if (reach == 0 || !(habits_.isOdd(header) || (next && habits_.isOdd(*next)))) return false;
  // The bound on small records keeps the whole search linear.
  const uint64_t end = onChain + std::min<uint64_t>(reach + kHeaderBytes, kReachPerByte * header.recordBytes());
  for (uint64_t at = offset + 1; at < end; at++) {
    const std::optional<Header> found = headerAt(at);
    if (!found || (at == onChain && habits_.isFamiliar(*found))) return false;
    if (at == onChain) {
      onChain += found->recordBytes();
    } else if (found->size > 0 && found->size == habits_.steadySize(found->channel) && startsRun(at)) {
      return true;
    }
  }
  return false;
}

bool Chains::startsRun(uint64_t offset) const {
  for (size_t i = 0; i < kShortChain; i++) {
    const std::optional<Header> header = headerAt(offset);
    if (!header || !habits_.isFamiliar(*header)) return false;
    if (countWordsAround(offset, [&](uint32_t size) { return size == header->size; }) >= kCrowd) return false;
    offset += header->recordBytes();
  }
  return true;
}

bool Chains::starts(uint64_t offset, Header header) const {
  const bool isFamiliar = habits_.isFamiliar(header);
  // Each pair of samples on a low baseline is such a length, and to follow it would cost a read of its own.
  const auto isAlike = [&](uint32_t size) { return size > header.size / 2 && size / 2 < header.size; };
  if (!isFamiliar && header.size > kFarBytes && countWordsAround(offset, isAlike) >= kCrowd) return false;
  if (!reaches(offset + header.recordBytes())) return false;
  const bool isInCrowd = isCrowded(offset);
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
  if (isFamiliar || !isInCrowd) return true;
  return isRegular(chain) && chain.headers >= kShortChain &&
         countWordsAround(offset, [&](uint32_t size) { return size == header.size; }) == 0;
}

template <class Test>
size_t Chains::countWordsAround(uint64_t offset, Test test) const {
  uint8_t around[kLookBackBytes + kLookOnBytes];
  const size_t before = std::min<uint64_t>(offset, kLookBackBytes);
  const size_t size = bytes_.readAt(offset - before, MutableBytes(around).first(before + kLookOnBytes));
  size_t counts[4] = {};
  for (size_t at = 0; at + 4 <= size; at++) {
    const bool isOutside = at + 4 <= before || at >= before + kHeaderBytes;
    counts[at % 4] += isOutside && test(load<uint32_t>(around + at) - kLengthBias);
  }
  return *std::max_element(counts, counts + 4);
}

bool Chains::isCrowded(uint64_t offset) const {
  return countWordsAround(offset, [&](uint32_t size) { return habits_.isOrdinary(size); }) >= kCrowd;
}

}  // namespace daqio::rogue
