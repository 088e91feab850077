#pragma once

#include <thread>

#include "io/error.h"
#include "rogue/stream/mailbox.h"
#include "rogue/stream/master.h"

namespace daqio::stream {

// A master with a thread of its own, on which a player sends frames. The mailbox gets End or Failure last of all.
class Replay final : public Master {
 public:
  // What a player sends through. Every call throws Cancelled once the replay is closed.
  class Output {
   public:
    explicit Output(Replay& replay) : replay_(replay), delivery_(*replay.levels_, &replay.isClosing_) {}

    void send(const Frame& frame) {
      replay_.sendFrame(frame, delivery_);
      if (delivery_.packer.size() >= kFullParcelBytes || !delivery_.crowded.empty()) flush();
      delivery_.wait.throwIfCancelled();
    }
    // Posts the pending entries to JavaScript, and waits for room in the mailbox and in full Fifos. A player calls this
    // before each read.
    void flush();
    void reportDamage(const DataError& error);
    // Passes a frame that is needed to decode later ones, such as a Config. It returns once JavaScript has the frame,
    // so no later frame can arrive before it.
    void shareContext(const Frame& frame);
    io::Wait wait(int timeoutMs) const { return {timeoutMs, delivery_.wait.cancel}; }

   private:
    friend Replay;

    Replay& replay_;
    Delivery delivery_;
  };
  using Player = std::function<void(Output&)>;

  Replay(std::shared_ptr<const LogLevels> levels, std::function<void()> ring)
      : mailbox(std::move(ring)), levels_(std::move(levels)) {}
  ~Replay() { close(); }

  // Closes first.
  void start(Player player);
  // No frame is sent once this returns.
  void close();

  Mailbox mailbox;

 private:
  void run(Player player);

  const std::shared_ptr<const LogLevels> levels_;
  std::atomic<bool> isClosing_ = false;
  std::thread thread_;
};

}  // namespace daqio::stream
