#pragma once

#include "rogue/record.h"
#include "rogue/stream/fifo.h"
#include "rogue/stream/players.h"
#include "test/check.h"

namespace daqio::stream::test {

using Kind = Parcel::Kind;

inline const std::shared_ptr<LogLevels> levels = std::make_shared<LogLevels>();

// Records whose payloads start with 0, 1, 2 and so on.
inline std::vector<uint8_t> numberedRecords(uint32_t count, uint32_t size) {
  const size_t each = rogue::kHeaderBytes + size;
  std::vector<uint8_t> bytes(count * each);
  for (uint32_t i = 0; i < count; i++) {
    rogue::encodeHeader(&bytes[i * each], {size, 0, 0, 0});
    store(&bytes[i * each + rogue::kHeaderBytes], i);
  }
  return bytes;
}

inline Replay::Player playerOf(Bytes records) {
  return [records](Replay::Output& output) {
    Input input;
    input.window = std::make_unique<io::Window>(io::memorySource(records, "records"), 4096);
    playRogue(input, output);
  };
}

// Stands for JavaScript's thread: takes parcels until one has an entry of the kind `last`, and gives the numbers of
// the frames in them.
inline std::vector<uint32_t> takeUntil(Mailbox& mailbox, Kind last, Fifo* fifo = nullptr) {
  std::vector<uint32_t> numbers;
  for (bool isOver = false; !isOver; std::this_thread::yield()) {
    mailbox.take().forEach([&](const Parcel::Entry& entry, Bytes payload) {
      if (entry.kind == Kind::Frame) numbers.push_back(load<uint32_t>(payload.data()));
      if (entry.kind == Kind::Taken) fifo->countTaken();
      CHECK(entry.kind != Kind::Failure || last == Kind::Failure);
      isOver |= entry.kind == last;
    });
  }
  CHECK(mailbox.take().size == 0);
  return numbers;
}

inline std::vector<uint32_t> drain(Fifo& fifo) {
  return fifo.mark() ? takeUntil(fifo.mailbox, Kind::Mark, &fifo) : std::vector<uint32_t>();
}

// Stops its Fifo, as an owner must.
struct OwnedFifo : std::shared_ptr<Fifo> {
  explicit OwnedFifo(size_t maxDepth = 0)
      : shared_ptr(std::make_shared<Fifo>(Fifo::Settings{maxDepth}, levels, [] {})) {}
  ~OwnedFifo() { get()->stop(); }
};

// Has no lock, so the sanitizer also checks that frames are handed from thread to thread properly.
class InOrder final : public Slave {
 public:
  uint32_t next = 0;

 private:
  void process(const Frame& frame, Delivery&) override {
    uint8_t number[4];
    frame.read(0, number);
    CHECK(load<uint32_t>(number) == next++);
  }
};

}  // namespace daqio::stream::test
