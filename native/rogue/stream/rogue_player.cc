#include <unistd.h>

#include <cerrno>

#include "rogue/record_reader.h"
#include "rogue/segments.h"
#include "rogue/stream/players.h"

namespace daqio::stream {
namespace {

// How often a file that is being followed is checked for a successor.
constexpr int kFollowSliceMs = 50;

class RoguePlayer {
 public:
  RoguePlayer(Input& input, Replay::Output& output) : input_(input), output_(output) {}

  void play() {
    input_.open(output_.wait(input_.timeoutMs));
    for (auto window = std::move(input_.window); window; window = openNext()) {
      rogue::RecordReader reader(std::move(window), input_.recover);
      while (fill(reader)) sendHeld(reader);
    }
  }

 private:
  std::string nextPath() const {
    const bool isFile = input_.peer.kind == io::Peer::Kind::File || input_.peer.kind == io::Peer::Kind::LockedFile;
    return isFile ? rogue::laterSegment(input_.peer.name, segment_ + 1) : "";
  }

  std::unique_ptr<io::Window> openNext() {
    io::Peer peer = input_.peer;
    peer.name = nextPath();
    if (peer.name.empty()) return nullptr;
    segment_++;
    try {
      return std::make_unique<io::Window>(io::openSource(peer, input_.compression, output_.wait(input_.timeoutMs)));
    } catch (const SystemError& error) {
      if (error.number != ENOENT) throw;
      return nullptr;
    }
  }

  // A file is whole once it has stopped growing for the timeout, or its writer has gone on to the next one.
  io::Flow follow(rogue::RecordReader& reader) {
    for (int64_t left = input_.timeoutMs < 0 ? INT64_MAX : input_.timeoutMs; left > 0; left -= kFollowSliceMs) {
      const uint64_t held = reader.window().bytes().size();
      const io::Flow flow = reader.fill(output_.wait(static_cast<int>(std::min<int64_t>(left, kFollowSliceMs))));
      if (flow != io::Flow::Timeout) return flow;
      if (access(nextPath().c_str(), F_OK) == 0) break;
      if (reader.window().bytes().size() > held) left = std::max<int64_t>(left, input_.timeoutMs + kFollowSliceMs);
    }
    return reader.fill(output_.wait(0));
  }

  bool fill(rogue::RecordReader& reader) {
    const io::Source& source = reader.window().source();
    const bool isFollowed = !source.isStream() && input_.timeoutMs != io::kNaturalTimeout;
    const io::Flow flow = isFollowed ? follow(reader) : reader.fill(output_.wait(input_.timeoutMs));
    for (const DataError& error : reader.takeDamage()) {
      if (input_.strict && error.fault == Fault::Truncated) throw error;
      output_.reportDamage(error);
    }
    if (flow == io::Flow::Timeout) throw silence(source);
    return flow == io::Flow::Data;
  }

  void sendHeld(rogue::RecordReader& reader) {
    for (rogue::Record record; reader.take(record);) {
      const rogue::Header& header = record.header;
      if (header.size > 0) output_.send(Frame(record.payload, {header.flags, header.error, header.channel}));
    }
    output_.flush();
  }

  Input& input_;
  Replay::Output& output_;
  size_t segment_ = 1;
};

}  // namespace

void playRogue(Input& input, Replay::Output& output) { RoguePlayer(input, output).play(); }

SystemError silence(const io::Source& source) {
  return {ETIMEDOUT, "read", source.name(), "no data came before the timeout"};
}

}  // namespace daqio::stream
