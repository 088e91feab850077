#pragma once

#include <bitset>
#include <string_view>
#include <vector>

#include "io/bytes.h"

namespace daqio::fcio {

// What an ORCA packet holds. The header declares a decoder for each data id, and the decoder's name tells the kind.
enum class PacketKind : uint8_t {
  Undeclared,
  Other,
  Run,
  Fcio,
  // The earlier FlashCam packets. The two kinds of waveform differ in how one word is divided.
  ListenerConfig,
  AdcWaveform,
  Waveform,
};

constexpr bool isWaveform(PacketKind kind) { return kind == PacketKind::AdcWaveform || kind == PacketKind::Waveform; }
constexpr bool isEarlier(PacketKind kind) { return kind >= PacketKind::ListenerConfig; }

// An ADC card that a listener reads. The earlier packets name a card only by its crate and slot.
struct OrcaCard {
  uint32_t crate = 0, slot = 0;
  uint32_t fcid = 0;  // the listener's id, which is the id of the card's stream
  uint32_t address = 0;
  bool isTwelveBit = false;
  std::bitset<32> enabledInputs;

  uint32_t inputCount() const { return isTwelveBit ? 24 : 6; }
  bool operator==(const OrcaCard&) const = default;
};

// What the header of an ORCA file says about its packets.
class OrcaLayout {
 public:
  // The bytes before the records of an FCIO packet.
  static constexpr uint32_t kPacketStartBytes = 12;

  // Takes the whole header packet. Throws Problem, also for a file that holds no FlashCam data.
  explicit OrcaLayout(Bytes header);

  // Whether a header packet starts with these bytes, of which there must be kSignatureBytes.
  static bool isHeader(const uint8_t* start);
  static constexpr uint32_t kSignatureBytes = 13;
  // The property list in a whole header packet.
  static std::string_view xmlOf(Bytes header);

  PacketKind kindOf(uint32_t firstWord) const { return kinds_[idOf(firstWord)]; }

  bool declaresEarlierPackets() const { return declaresEarlierPackets_; }
  // No earlier packet has a first word above this, which lets a search pass over most places at a glance.
  uint32_t lastEarlierWord() const { return lastEarlierWord_; }
  // In the order of the listeners, and of each listener's cards.
  const std::vector<OrcaCard>& cards() const { return cards_; }
  const OrcaCard* cardAt(uint32_t crate, uint32_t slot) const;

  bool operator==(const OrcaLayout&) const = default;

 private:
  static uint32_t idOf(uint32_t word) { return (word >> 31 ? word & 0xFC000000 : word) >> 18; }

  std::vector<PacketKind> kinds_ = std::vector<PacketKind>(1 << 14);
  std::vector<OrcaCard> cards_;
  bool declaresEarlierPackets_ = false;
  uint32_t lastEarlierWord_ = 0;
};

}  // namespace daqio::fcio
