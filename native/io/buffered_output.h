#pragma once

#include <exception>
#include <mutex>
#include <optional>
#include <vector>

#include "io/idle_timer.h"
#include "io/sink.h"

namespace daqio::io {

// A sink with a buffer of whole records in front of it, which does not depend on its owner to empty that buffer: an
// IdleTimer does so while the owner is idle, and rescue() when the program ends. After a failed write the output may
// end inside a record, so every later write throws the same error.
class BufferedOutput {
 public:
  // The timer uses the timeout of `wait`. Without the timer, the compressed bytes never depend on timing.
  BufferedOutput(std::unique_ptr<Sink> sink, Wait wait, bool hasIdleTimer);

  // Copies a record to the buffer, and never waits. It may be called while another thread is in any other call.
  void hold(Bytes record);
  // Writes the buffer and then `record`, which may be empty.
  void write(Bytes record, bool flush, Wait wait);
  // Writes the buffer and closes the sink.
  void close(Wait wait);

  struct Loss {
    uint64_t records;  // at most this many, from the end
    std::string cause;
  };
  // close() for a program that is ending. It waits for another thread's write, and for a slow reader, only as long as
  // some bytes are taken every `patienceMs`. It does not throw, and does nothing if the owner has already closed the
  // output or been given an error.
  std::optional<Loss> rescue(int patienceMs);

  bool isLive() const { return isLive_; }

 private:
  enum class Then { Nothing, Flush, Settle, Close };

  void send(Bytes record, Then then, Wait wait);
  void sendLocked(Bytes record, Then then, Wait wait);
  void sendBytes(Bytes bytes, Wait wait);
  void accept(Bytes record);
  bool handOver(const std::atomic<bool>* cancel);

  const bool isLive_, holdsBytesBack_, hasIdleTimer_;
  const int timeoutMs_;

  std::mutex bufferMutex_;
  std::vector<uint8_t> held_;
  std::atomic<uint64_t> acceptedBytes_ = 0, acceptedRecords_ = 0;

  std::mutex sinkMutex_;  // held for as long as a write takes
  std::unique_ptr<Sink> sink_;
  std::vector<uint8_t> sending_;
  std::exception_ptr failure_;
  bool isFailureReported_ = false;
  std::atomic<uint64_t> sentBytes_ = 0, safeRecords_ = 0;

  std::optional<IdleTimer> timer_;
};

}  // namespace daqio::io
