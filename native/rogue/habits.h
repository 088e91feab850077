#pragma once

#include <algorithm>
#include <array>

#include "rogue/record.h"

namespace daqio::rogue {

// What recovery has learnt from the undamaged records so far. A header that resembles theirs is the best evidence that
// a record starts somewhere. recovery.h defines the words that are used here.
class Habits {
 public:
  explicit Habits(Framing framing = {}) : framing_(framing) {}

  Framing framing() const { return framing_; }

  void learn(Header header) {
    Channel& channel = channels_[header.channel];
    if (channel.count++ == 0) channel = {1, false, false, header.flags, header.size, header.size};
    channel.hasErrors |= header.error != 0;
    channel.flagsVary |= header.flags != channel.flags;
    channel.least = std::min(channel.least, header.size);
    channel.most = std::max(channel.most, header.size);
    ordinaryBytes_ = std::clamp(2 * header.size, ordinaryBytes_, kMaxPayloadBytes);
  }

  // Counts the lookalikes in a piece of an undamaged payload. Old counts are halved, so that recent data weighs most.
  void sample(Bytes piece) {
    for (size_t at = 0; at + kHeaderBytes <= piece.size(); at++) lookalikes_ += isFamiliar(framing_.decode(&piece[at]));
    sampledBytes_ += piece.size();
    if (sampledBytes_ < 8 * kRareBytes) return;
    sampledBytes_ /= 2;
    lookalikes_ /= 2;
  }

  // Whether lookalikes are so common that one familiar header proves nothing. Up to two are ignored, because the edge
  // of a block of zeros makes that many in any data.
  bool hasLookalikes() const { return lookalikes_ > 2 && lookalikes_ * kRareBytes > sampledBytes_; }

  // At most 16 MiB, or twice the largest record so far. About one random word in 256 gives such a size.
  bool isOrdinary(uint32_t size) const { return size <= ordinaryBytes_; }
  // A larger record is believed only if its error byte is 0. The legacy format has no such byte.
  bool isPlausible(Header header) const {
    return isOrdinary(header.size) || (header.isValid() && header.error == 0 && !framing_.isLegacy);
  }

  // Whether earlier records of the header's channel had such flags and errors.
  bool hasKnownFields(Header header) const {
    const Channel& channel = channels_[header.channel];
    return channel.count > 0 && (header.error == 0 || channel.hasErrors) &&
           (channel.flagsVary || header.flags == channel.flags);
  }

  // Whether they also had about this size. If they all had one size, the header must have exactly that one.
  bool isFamiliar(Header header) const {
    const Channel& channel = channels_[header.channel];
    const uint32_t spread = channel.most - channel.least;
    return header.isValid() && hasKnownFields(header) && header.size + spread >= channel.least &&
           header.size <= channel.most + spread;
  }

  // Whether the header's channel has had many records, and the header is unlike them.
  bool isOdd(Header header) const { return isWellKnown(header.channel) && !isFamiliar(header); }
  bool isWellKnown(uint8_t channel) const { return channels_[channel].count >= kMany; }
  bool hasOneSize(uint8_t channel) const { return channels_[channel].least == channels_[channel].most; }
  // The size of a channel's largest record, with its header.
  uint64_t longest(uint8_t channel) const { return channels_[channel].most + framing_.headerBytes(); }

 private:
  static constexpr uint64_t kMany = 8;
  // Lookalikes are rare if there is less than one in this many bytes.
  static constexpr uint64_t kRareBytes = 64 << 10;

  struct Channel {
    uint64_t count;
    bool hasErrors, flagsVary;
    uint16_t flags;
    uint32_t least, most;  // of the payloads' sizes
  };

  Framing framing_;
  std::array<Channel, 256> channels_{};
  uint32_t ordinaryBytes_ = 16 << 20;
  uint64_t sampledBytes_ = 0, lookalikes_ = 0;
};

}  // namespace daqio::rogue
