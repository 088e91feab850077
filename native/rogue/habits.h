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
  bool isOdd(Header header) const { return channels_[header.channel].count >= kMany && !isFamiliar(header); }

  // The size of all the many records of a channel, or else 0.
  uint32_t steadySize(uint8_t number) const {
    const Channel& channel = channels_[number];
    return channel.count >= kMany && channel.least == channel.most ? channel.most : 0;
  }

 private:
  static constexpr uint64_t kMany = 8;

  struct Channel {
    uint64_t count;
    bool hasErrors, flagsVary;
    uint16_t flags;
    uint32_t least, most;
  };

  std::array<Channel, 256> channels_{};
  uint32_t ordinaryBytes_ = 16 << 20;
};

}  // namespace daqio::rogue
