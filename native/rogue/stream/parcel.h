#pragma once

#include <exception>
#include <string_view>

#include "rogue/stream/block_pool.h"
#include "rogue/stream/frame.h"
#include "rogue/stream/log_levels.h"

namespace daqio::stream {

// What native stages have for JavaScript, as entries in order. lib/rogue/stream/parcel.ts reads these bytes.
struct Parcel {
  enum class Kind : uint32_t {
    Frame,     // for the master `target` to send on
    Original,  // the same, for the very frame that JavaScript passed in: it has no payload here
    Log,       // `target` is the level; the payload is the logger's name, a zero and the message
    Warning,   // the payload is the text of a process warning
    Crowded,   // the Fifo `target` asks its sender to wait
    Failure,   // `problem` was thrown
    Damage,    // `problem` was passed over
    Taken,     // the entries of a Fifo's next frame follow
    Mark,      // a Fifo has delivered all that came before a mark
    Context,   // the payload is needed to decode later frames, whichever of them get through
    End,       // the replay is over
  };

  // Its payload follows, padded to 8 bytes so that any typed array can view the next one.
  struct Entry {
    Kind kind;
    uint32_t target;
    Metadata meta;
    uint32_t size;
  };

  static size_t padded(size_t payloadBytes) { return (payloadBytes + 7) & ~size_t{7}; }

  Bytes bytes() const { return {memory.get(), size}; }

  // Calls `visit` with each entry and its payload.
  template <class Visit>
  void forEach(Visit visit) const {
    for (size_t at = 0; at < size;) {
      const auto entry = load<Entry>(memory.get() + at);
      visit(entry, bytes().subspan(at + sizeof entry, entry.size));
      at += sizeof entry + padded(entry.size);
    }
  }

  std::shared_ptr<uint8_t[]> memory;
  size_t size = 0;
  std::exception_ptr problem;
};

// The frames of one block of input fit into one parcel of this size, unless they are tiny or several slaves get each of
// them.
constexpr size_t kFullParcelBytes = 448 << 10;

// Fills one parcel after another.
class Packer {
 public:
  using Kind = Parcel::Kind;

  void add(Kind kind, uint32_t target = 0, const Frame& frame = Frame(Bytes())) {
    const Parcel::Entry entry{kind, target, frame.meta, static_cast<uint32_t>(frame.getPayload())};
    const size_t padded = Parcel::padded(frame.getPayload());
    uint8_t* to = extend(sizeof entry + padded);
    store(to + sizeof entry + padded - 8, uint64_t{0});
    store(to, entry);
    to += sizeof entry;
    frame.forEachPiece([&](Bytes piece) {
      copyBytes(to, piece);
      to += piece.size();
    });
  }

  void addText(Kind kind, std::string_view text, uint32_t target = 0);
  // A parcel has room for only one problem, so seal() must be called next.
  void addProblem(Kind kind, std::exception_ptr error);

  size_t size() const { return parcel_.size; }
  bool hasProblem() const { return parcel_.problem != nullptr; }
  // Hands over what was added, and starts again.
  Parcel seal();

 private:
  uint8_t* extend(size_t count) {
    if (count > capacity_ - parcel_.size) grow(parcel_.size + count);
    parcel_.size += count;
    return parcel_.memory.get() + parcel_.size - count;
  }
  void grow(size_t needed);

  std::shared_ptr<BlockPool> pool_ = std::make_shared<BlockPool>();
  Parcel parcel_;
  size_t capacity_ = 0, lastSize_ = 0;
};

}  // namespace daqio::stream
