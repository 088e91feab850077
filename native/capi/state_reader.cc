#include <chrono>
#include <climits>

#include "capi/connect.h"
#include "capi/fill.h"
#include "capi/ring.h"

namespace daqio::capi {
namespace {

// At this depth the rings take 36 TB of address space, and much more would not fit.
constexpr unsigned kMaxDepth = 100'000;

enum Stop { kFailed = 0, kTimedOut = 1, kOnlyDeselected = 2 };

void countUp(int& count) { count += count < INT_MAX; }

// Programs see the base, and may read all of it.
class StateReader : public FCIOStateReader {
 public:
  StateReader(const char* peer, int timeoutMs, int bufferKib, size_t size)
      : FCIOStateReader{},
        configs_(size),
        events_(size),
        statuses_(size),
        recevents_(size),
        states_(size),
        rowShapes_(size + 1),
        stream_(connectFcio(peer, 'r', timeoutMs, bufferKib)) {
    stream = stream_->handle();
    max_states = static_cast<int>(size);
    states = states_.data();
    selected_tags = ~0u;
    timeout = timeoutMs;
    configs = configs_.slots();
    events = events_.slots();
    statuses = statuses_.slots();
    recevents = recevents_.slots();
  }

  static StateReader& of(FCIOStateReader* reader) { return *static_cast<StateReader*>(required(reader, "the reader")); }

  // `age` 0 is the current state.
  FCIOState* kept(uint64_t age) {
    if (age >= std::min<uint64_t>(stateCount_, states_.size())) return nullptr;
    return &states_[(stateCount_ - 1 - age) % states_.size()];
  }

  // Reads until `count` more states have been made.
  FCIOState* advance(int count, Stop& stop) {
    return reading(usable(stream_->handle()), [&](Input& input) { return advance(input, count, stop); });
  }

  void close() { stream_->close(stream_->protocol_timeout); }

 private:
  FCIOState* advance(Input& input, int count, Stop& stop) {
    using Clock = std::chrono::steady_clock;
    // Programs pass a timeout of 0 and mean to read all of standard input, also if its writer pauses.
    const int fullWaitMs = timeout == 0 && stream_->type == TMIO_PIPE ? io::kForever : timeout;
    Stop reason = kTimedOut;
    // Deselected records do not start the timeout again.
    std::optional<Clock::time_point> deadline;
    for (int left = count, waitMs = fullWaitMs; left > 0;) {
      if (timeout > 0 && !deadline) deadline = Clock::now() + std::chrono::milliseconds(timeout);
      const int tag = input.nextRecord({waitMs, true});
      if (tag == 0) return stop = input.isClosed() ? kFailed : reason, nullptr;
      if (adopt(input, tag)) {
        left--;
        reason = kTimedOut;
        waitMs = fullWaitMs;
        deadline.reset();
        continue;
      }
      if (left == count) reason = kOnlyDeselected;
      if (!deadline) continue;
      const auto remaining = std::chrono::ceil<std::chrono::milliseconds>(*deadline - Clock::now());
      waitMs = static_cast<int>(std::max<int64_t>(remaining.count(), 0));
      // A file is read on to its end. A live peer is not, because it could send deselected records for ever.
      if (waitMs == 0 && stream_->bytes().feed().isStream()) return stop = reason, nullptr;
    }
    return kept(0);
  }

  // True if the record is selected, and so has made a state.
  bool adopt(Input& input, int tag) {
    const bool isSelected = tag < 32 && (selected_tags >> tag & 1);
    const uint64_t countAfter = stateCount_ + isSelected;
    const auto fillNext = [&](auto& ring, int& next, int& count) {
      auto* slot = ring.slots() + ring.take(next, countAfter);
      fill(input, *slot);
      countUp(count);
      return slot;
    };
    if (tag == FCIOConfig) latest_.config = fillNext(configs_, cur_config, nconfigs);
    if (tag == FCIOStatus) latest_.status = fillNext(statuses_, cur_status, nstatuses);
    if (tag == FCIORecEvent) latest_.recevent = fillNext(recevents_, cur_recevent, nrecevents);
    if (fcio::isEvent(tag)) {
      latest_.event = fillNext(events_, cur_event, nevents);
      shapeRows(input.config(), *latest_.event);
    }
    latest_.last_tag = tag;
    if (isSelected) keepLatest();
    return isSelected;
  }

  void shapeRows(const fcio::Config& config, fcio_event& event) {
    const Shape shape{config.traces(), config.rowBytes()};
    if (std::exchange(rowShapes_[static_cast<size_t>(&event - events_.slots())], shape) != shape) {
      pointAtRows(config, event);
    }
  }

  void keepLatest() {
    states_[stateCount_++ % states_.size()] = latest_;
    cur_state = static_cast<int>(stateCount_ % states_.size());
    countUp(nrecords);
    const uint64_t droppedAt = stateCount_ + states_.size();
    configs_.holdUntil(latest_.config, droppedAt);
    events_.holdUntil(latest_.event, droppedAt);
    statuses_.holdUntil(latest_.status, droppedAt);
    recevents_.holdUntil(latest_.recevent, droppedAt);
  }

  using Shape = std::pair<uint32_t, uint32_t>;

  Ring<fcio_config> configs_;
  Ring<fcio_event> events_;
  Ring<fcio_status> statuses_;
  Ring<fcio_recevent> recevents_;
  std::vector<FCIOState> states_;
  std::vector<Shape> rowShapes_;  // what each event's row pointers were set for
  std::unique_ptr<Stream> stream_;
  FCIOState latest_{};
  uint64_t stateCount_ = 0;
};

unsigned maskOf(int tag) {
  if (tag < 0 || tag > 31) throw std::out_of_range("the tag must be from 0 to 31, but is " + std::to_string(tag));
  return tag == 0 ? ~0u : 1u << tag;
}

}  // namespace
}  // namespace daqio::capi

using namespace daqio::capi;

FCIOStateReader* FCIOCreateStateReader(const char* peer, int timeout, int buffer, unsigned int depth) {
  return guarded<FCIOStateReader*>(__func__, nullptr, [&] {
    if (depth > kMaxDepth) throw std::out_of_range("the depth must be at most 100000, but is " + std::to_string(depth));
    return new StateReader(peer, timeout, buffer, depth + 1);
  });
}

int FCIODestroyStateReader(FCIOStateReader* reader) {
  return guarded(__func__, -1, [&] {
    std::unique_ptr<StateReader>(&StateReader::of(reader))->close();
    return 0;
  });
}

int FCIOSelectStateTag(FCIOStateReader* reader, int tag) {
  return guarded(__func__, -1, [&] {
    StateReader::of(reader).selected_tags |= maskOf(tag);
    return 0;
  });
}

int FCIODeselectStateTag(FCIOStateReader* reader, int tag) {
  return guarded(__func__, -1, [&] {
    StateReader::of(reader).selected_tags &= ~maskOf(tag);
    return 0;
  });
}

FCIOState* FCIOGetState(FCIOStateReader* reader, int offset, int* timedout) {
  Stop stop = kFailed;
  FCIOState* state = guarded<FCIOState*>(__func__, nullptr, [&] {
    StateReader& self = StateReader::of(reader);
    return offset > 0 ? self.advance(offset, stop) : self.kept(static_cast<uint64_t>(-int64_t{offset}));
  });
  if (timedout) *timedout = stop;
  return state;
}

FCIOState* FCIOGetNextState(FCIOStateReader* reader, int* timedout) { return FCIOGetState(reader, 1, timedout); }
