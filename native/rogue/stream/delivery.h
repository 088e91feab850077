#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/wait.h"
#include "rogue/stream/parcel.h"

namespace daqio::stream {

class Fifo;
class Slave;

using Slaves = std::vector<std::shared_ptr<Slave>>;

// The state that a thread passes along with a frame through the graph. A stage never waits for JavaScript or for
// another stage's thread. It records here what it needs, and the thread waits between frames, when it holds no lock.
// That is why the graph cannot deadlock.
struct Delivery {
  // A master's slaves as this thread last saw them. It keeps them alive, and spares each frame a lock.
  struct Route {
    uint64_t version;
    std::shared_ptr<const Slaves> slaves;
  };

  explicit Delivery(const LogLevels& logLevels, const std::atomic<bool>* cancel = nullptr)
      : levels(logLevels), wait{io::kForever, cancel} {}

  // Calls `message` for the text only if that is wanted.
  template <class Message>
  void log(std::string_view name, Level level, Message message) {
    if (levels.isEnabled(name, level)) {
      packer.addText(Parcel::Kind::Log, std::string(name) + '\0' + message(), static_cast<uint32_t>(level));
    }
  }

  const LogLevels& levels;
  io::Wait wait;
  Packer packer;
  std::vector<Route> routes;  // to be cleared now and then, between frames
  // The Fifos without a maxDepth that hold too much, and that the thread must wait for.
  std::vector<std::shared_ptr<Fifo>> crowded;
  const Frame* original = nullptr;  // the frame that JavaScript passed in
  int depth = 0;
};

}  // namespace daqio::stream
