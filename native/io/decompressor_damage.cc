// What a Decompressor does at damaged data: it says how much is unread, or for recovery goes on at the next frame.
#include <algorithm>

#include "io/decompressor.h"
#include "io/zstd_frames.h"

namespace daqio::io {
namespace {

// A parser has to meet some filler even where a failed checksum has withheld nothing.
constexpr uint64_t kLeastFillerBytes = 8;
// A decoder may read this far into the next frame before it notices damage.
constexpr uint64_t kOverrunBytes = 256 << 10;
// After its checksum, a gzip member has only its length.
constexpr uint64_t kMostTrailerBytes = 4;
// A size from a damaged file is believed only if the data would not have had to shrink by more than this factor.
constexpr uint64_t kBelievableRatio = 64;

bool isBelievable(uint64_t contentBytes, uint64_t packedBytes) {
  return contentBytes <= kMaxWholeFrameBytes + kBelievableRatio * packedBytes;
}

}  // namespace

uint64_t Decompressor::doubtedFrom() const {
  return position_ - (damage_->problem.earlier == Decoder::Earlier::InDoubt ? damage_->givenBytes : 0);
}

std::string Decompressor::causeOfDamage() const {
  if (damage_->problem.earlier != Decoder::Earlier::Unverified || damage_->givenBytes == 0)
    return damage_->problem.cause;
  return damage_->problem.cause + ", so the bytes from " + std::to_string(position_ - damage_->givenBytes) +
         " on could not be compared with their checksum";
}

// How much content is missing from the damage up to `packedEnd`, where no seek table tells. Compressed data is hardly
// ever larger than its content, so its size serves where the frame declares none.
uint64_t Decompressor::estimateLoss(uint64_t packedEnd) const {
  const uint64_t packedBytes = packedEnd - std::min(packedEnd, damage_->failedAt);
  const uint64_t declared =
      index_ ? FrameFinder(*input_.randomAccess()).declaredBytes(damage_->frameStart).value_or(0) : 0;
  const uint64_t restOfFrame = declared - std::min(declared, damage_->givenBytes);
  return isBelievable(restOfFrame, packedBytes) ? std::max(restOfFrame, packedBytes) : packedBytes;
}

DataError Decompressor::describeDamage() const {
  const uint64_t from = doubtedFrom();
  std::string cause = causeOfDamage();
  if (from < position_)
    cause += "; the " + std::to_string(position_ - from) + " bytes that were read from here on may be wrong";
  uint64_t unread = 0;
  if (const auto listed = index_ ? index_->lookUp(damage_->frameStart) : std::nullopt) {
    unread = listed->restBytes - std::min(listed->restBytes, damage_->givenBytes);
    if (unread > 0) cause += "; " + std::to_string(unread) + " bytes are left unread";
  } else if (const RandomAccess* file = input_.randomAccess()) {
    const uint64_t end = std::max(file->size(), damage_->failedAt);
    const bool isOnlyTrailerLeft = from < position_ && end - damage_->failedAt <= kMostTrailerBytes;
    unread = isOnlyTrailerLeft ? 0 : estimateLoss(end);
    if (!isOnlyTrailerLeft && end > damage_->failedAt)
      cause += "; the last " + std::to_string(end - damage_->failedAt) + " compressed bytes are left unread";
  } else {
    unread = stream_.heldBytes();
    cause += "; the rest of the input is left unread";
  }
  return {damage_->problem.fault, input_.name(), from, cause, std::max<uint64_t>(position_ - from + unread, 1)};
}

// False at a timeout.
bool Decompressor::skipDamage(Wait wait) {
  Damage& damage = *damage_;
  uint64_t lostBytes = 0;
  const auto listed = index_ ? index_->lookUp(damage.frameStart) : std::nullopt;
  if (listed && isBelievable(listed->frameBytes, listed->nextFrame - damage.frameStart)) {
    stream_.jumpTo(listed->nextFrame);
    lostBytes = listed->frameBytes - std::min(listed->frameBytes, damage.givenBytes);
  } else {
    if (!std::exchange(damage.isSearching, true) && input_.randomAccess()) {
      stream_.jumpTo(std::max(damage.frameStart, damage.failedAt - std::min(damage.failedAt, kOverrunBytes)));
    }
    if (!stream_.findFrame(wait)) return false;
    lostBytes = estimateLoss(stream_.offset());
  }
  fillerBytes_ = std::max(lostBytes, kLeastFillerBytes);
  gaps_->add({position_, position_ + fillerBytes_, doubtedFrom(), causeOfDamage()});
  damage_.reset();
  return true;
}

}  // namespace daqio::io
