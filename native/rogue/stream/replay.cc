#include "rogue/stream/replay.h"

#include <utility>

#include "rogue/stream/fifo.h"

namespace daqio::stream {

void Replay::Output::flush() {
  replay_.mailbox.post(delivery_.packer);
  delivery_.routes.clear();
  for (const std::shared_ptr<Fifo>& fifo : std::exchange(delivery_.crowded, {})) fifo->waitForRoom(delivery_.wait);
}

void Replay::Output::reportDamage(const DataError& error) {
  delivery_.packer.addProblem(Parcel::Kind::Damage, std::make_exception_ptr(error));
  flush();
}

void Replay::Output::shareContext(const Frame& frame) {
  delivery_.packer.add(Parcel::Kind::Context, 0, frame);
  flush();
  replay_.mailbox.waitUntilDone();
}

void Replay::start(Player player) {
  close();
  isClosing_ = false;
  mailbox.reopen();
  thread_ = std::thread(&Replay::run, this, std::move(player));
}

void Replay::close() {
  isClosing_ = true;
  mailbox.close();
  if (thread_.joinable()) thread_.join();
}

void Replay::run(Player player) {
  Output output(*this);
  Packer& packer = output.delivery_.packer;
  try {
    try {
      player(output);
      packer.add(Parcel::Kind::End);
    } catch (...) {
      packer.addProblem(Parcel::Kind::Failure, std::current_exception());
    }
    player = nullptr;
    mailbox.post(packer);
  } catch (const Cancelled&) {
    // The replay was closed, so there is nobody to report to.
  }
}

}  // namespace daqio::stream
