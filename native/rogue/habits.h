#pragma once

#include <algorithm>
#include <array>

#include "rogue/record.h"

namespace daqio::rogue {

// What the sound records so far have been like, which is the best evidence that other bytes are a header.
class Habits {
 public:
  void learn(Header header) {
    Channel& channel = channels_[header.channel];
    if (channel.count++ == 0) channel = {1, false, false, header.flags, header.size, header.size};
    channel.hasErrors |= header.error != 0;
    channel.flagsVary |= header.flags != channel.flags;
    channel.least = std::min(channel.least, header.size);
    channel.most = std::max(channel.most, header.size);
    ordinaryBytes_ = std::clamp(2 * header.size, ordinaryBytes_, kMaxPayloadBytes);
  }

  // Looks for what would pass for a header in a piece of a sound payload.
  void sample(Bytes piece) {
    for (size_t at = 0; at + kHeaderBytes <= piece.size(); at++) lookalikes_ += isFamiliar(decodeHeader(&piece[at]));
    sampledBytes_ += piece.size();
    if (sampledBytes_ < 8 * kRareBytes) return;
    sampledBytes_ /= 2;
    lookalikes_ /= 2;
  }

  // The payloads hold bytes that are familiar as headers, so one such header proves nothing. The edge of a zeroed
  // block makes up to two in any data.
  bool hasLookalikes() const { return lookalikes_ > 2 && lookalikes_ * kRareBytes > sampledBytes_; }

  // Its size is one that a record may well have. Of random words, about 1 in 256 pass.
  bool isOrdinary(uint32_t size) const { return size <= ordinaryBytes_; }
  bool isPlausible(Header header) const { return isOrdinary(header.size) || (header.isValid() && header.error == 0); }

  // Its channel has had such flags and errors.
  bool hasKnownFields(Header header) const {
    const Channel& channel = channels_[header.channel];
    return channel.count > 0 && (header.error == 0 || channel.hasErrors) &&
           (channel.flagsVary || header.flags == channel.flags);
  }

  // And such a size: the very same, where all have had one size.
  bool isFamiliar(Header header) const {
    const Channel& channel = channels_[header.channel];
    const uint32_t spread = channel.most - channel.least;
    return header.isValid() && hasKnownFields(header) && header.size + spread >= channel.least &&
           header.size <= channel.most + spread;
  }

  // It is unlike the many records that its channel has had.
  bool isOdd(Header header) const { return isWellKnown(header.channel) && !isFamiliar(header); }
  bool isWellKnown(uint8_t channel) const { return channels_[channel].count >= kMany; }
  bool hasOneSize(uint8_t channel) const { return channels_[channel].least == channels_[channel].most; }
  // The size of a channel's largest record, with its header.
  uint64_t longest(uint8_t channel) const { return channels_[channel].most + kHeaderBytes; }

 private:
  static constexpr uint64_t kMany = 8;
  static constexpr uint64_t kRareBytes = 64 << 10;

  struct Channel {
    uint64_t count;
    bool hasErrors, flagsVary;
    uint16_t flags;
    uint32_t least, most;
  };

  std::array<Channel, 256> channels_{};
  uint32_t ordinaryBytes_ = 16 << 20;
  uint64_t sampledBytes_ = 0, lookalikes_ = 0;
};

}  // namespace daqio::rogue
