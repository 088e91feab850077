#include <filesystem>
#include <numeric>

#include "include/daqio/stage.h"
#include "rogue/stream/batch_stages.h"
#include "rogue/stream/combiner.h"
#include "rogue/stream/filter.h"
#include "rogue/stream/rate_drop.h"
#include "rogue/stream/stream_writer.h"
#include "rogue/stream/user_stage.h"
#include "test/stream/support.h"

namespace daqio::stream::test {
namespace {

using std::make_shared;

constexpr uint32_t kCount = 20000, kSize = 60;
const std::vector<uint8_t> records = numberedRecords(kCount, kSize);

struct Reader {
  Reader(Slaves slaves, Bytes input = records) {
    replay.setSlaves(std::move(slaves));
    replay.start(playerOf(input));
  }
  std::vector<uint32_t> finish() { return takeUntil(replay.mailbox, Kind::End); }

  Replay replay{levels, [] {}};
};

// Sends until it is closed, so that whatever a test does is done in mid-replay.
void playForEver(Replay::Output& output) {
  for (;;) playerOf(records)(output);
}

void framesSpanThePrimarySlavesBuffers() {
  const auto primary = make_shared<Slave>();
  primary->pool().fixedSize = 3;
  Master master;
  master.setSlaves({primary, make_shared<Slave>()});
  Delivery delivery(*levels);
  {
    Frame frame = master.reqFrame(8, delivery);
    const uint8_t bytes[] = {1, 2, 3, 4, 5};
    frame.write(2, bytes);
    CHECK(frame.getSize() == 9 && frame.getAvailable() == 2 && frame.bufferCount() == 3);
    CHECK((std::vector<uint8_t>(frame.begin(), frame.end()) == std::vector<uint8_t>{0, 0, 1, 2, 3, 4, 5}));
    CHECK(primary->pool().allocCount == 3 && primary->pool().allocBytes == 9);
  }
  CHECK(primary->pool().allocCount == 0);
}

void orderHoldsThroughFifosAndParcels() {
  const OwnedFifo first, second;
  const auto sink = make_shared<InOrder>();
  first->setSlaves({sink, second});
  second->setSlaves({make_shared<Outlet>(1)});
  std::vector<uint32_t> expected(kCount);
  std::iota(expected.begin(), expected.end(), 0);
  CHECK(Reader({first, make_shared<Outlet>(2)}).finish() == expected);
  drain(*first);
  CHECK(drain(*second) == expected);
  CHECK(sink->next == kCount && second->size() == 0);
}

void aCrowdedFifoHoldsItsReaderUntilEitherEnds() {
  const std::vector<uint8_t> large = numberedRecords(24, 1 << 20);
  const OwnedFifo fifo;
  fifo->setSlaves({make_shared<Outlet>(1)});
  Reader reader({fifo}, large);
  while (fifo->getFrameCount() < 16) std::this_thread::yield();
  reader.replay.close();
  CHECK(fifo->getFrameCount() == 16);
  reader.replay.start(playerOf(large));
  while (fifo->getFrameCount() < 17) std::this_thread::yield();
  fifo->stop();
  reader.finish();
  CHECK(fifo->getFrameCount() == 16 + 24);
}

void closingAndReconnectingInMidReplay() {
  const auto meter = make_shared<Filter>(false, 0);
  const auto steady = make_shared<Slave>();
  Replay replay(levels, [] {});
  replay.setSlaves({steady, meter});
  for (int round = 0; round < 20; round++) {
    replay.start(playForEver);
    for (int change = 0; change < 5; change++) {
      const OwnedFifo fifo(change * 10);
      const auto sink = make_shared<Slave>();
      const auto rate = make_shared<RateDrop>(change % 2 == 0, change % 2);
      rate->setSlaves({sink});
      fifo->setSlaves({rate});
      meter->setSlaves({fifo});
      while (sink->getFrameCount() == 0) std::this_thread::yield();
      levels->set(40, {{"other", 10}});
      if (change % 2 == 0) meter->setSlaves({});
    }
    // Nobody takes these parcels, so closing also meets a sender that waits.
    if (round % 2 == 0) meter->setSlaves({make_shared<Outlet>(1)});
    replay.close();
    meter->setSlaves({});
    CHECK(steady->getFrameCount() == meter->getFrameCount());
  }
}

class Tally : public user::Stage {
  void acceptFrame(const user::Frame& frame) override {
    count_++;
    sendFrame(frame);
  }
  std::string command(const std::string&) override { return std::to_string(count_); }

  uint64_t count_ = 0;
};

void readersShareStages() {
  const auto tally = make_shared<UserStage>(*user::Stage::api<Tally>(), "tally", "");
  const auto rate = make_shared<RateDrop>(false, 3);
  const auto combiner = make_shared<Combiner>(2);
  const auto splitter = make_shared<Splitter>(rogue::Layout::V1);
  const auto sink = make_shared<Slave>(), last = make_shared<Slave>();
  const OwnedFifo fifo(16);
  tally->setSlaves({rate, fifo});
  rate->setSlaves({combiner});
  combiner->setSlaves({splitter});
  splitter->setSlaves({sink});
  fifo->setSlaves({last});
  Reader one({tally}), two({tally});
  Delivery delivery(*levels);
  while (tally->command("", delivery) != std::to_string(2 * kCount)) combiner->sendBatch(delivery);
  one.finish();
  two.finish();
  combiner->sendBatch(delivery);
  drain(*fifo);
  CHECK(sink->getFrameCount() == kCount / 2 && sink->getByteCount() == kCount / 2 * kSize);
  CHECK(last->getFrameCount() + fifo->dropCnt() == 2 * kCount);
}

void aWriterIsReopenedInMidReplay() {
  std::string folder = std::filesystem::temp_directory_path() / "daqio-stream-XXXXXX";
  CHECK(mkdtemp(folder.data()));
  const std::string path = folder + "/run.dat";
  const auto writer = make_shared<StreamWriter>();
  const auto channel = make_shared<StreamWriter::Channel>(writer, 0);
  Replay one(levels, [] {}), two(levels, [] {});
  for (Replay* replay : {&one, &two}) {
    replay->setSlaves({channel});
    replay->start(playForEver);
  }
  for (int round = 0; round < 10; round++) {
    writer->open(io::Peer::parse(path), io::Compression::None, {});
    while (writer->frameCount < 100) writer->flush({});
    writer->close({});
    CHECK(std::filesystem::file_size(path) == writer->frameCount * (rogue::kHeaderBytes + kSize));
  }
  writer->maxSize = kSize;
  writer->open(io::Peer::parse(path), io::Compression::None, {});
  for (Replay* replay : {&one, &two}) takeUntil(replay->mailbox, Kind::Failure);
  std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace daqio::stream::test

int main() {
  using namespace daqio::stream::test;
  for (const auto test :
       {framesSpanThePrimarySlavesBuffers, orderHoldsThroughFifosAndParcels, aCrowdedFifoHoldsItsReaderUntilEitherEnds,
        closingAndReconnectingInMidReplay, readersShareStages, aWriterIsReopenedInMidReplay}) {
    test();
  }
  std::puts("the stream graph's native tests passed");
}
