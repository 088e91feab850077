#pragma once

#include <sys/types.h>

#include <atomic>
#include <string>

#include "io/wait.h"

namespace daqio::io {

// open(2) that never blocks: a named pipe opens without its other end. A lease, which a file server takes for one of
// its clients, is waited for; only a timeout above 0 ends that wait. Returns -1 and sets errno on failure.
int openPath(const std::string& path, int flags, mode_t permissions, Wait wait);

// While it lives, notes that this process reads the file behind a descriptor, so that no sink overwrites the file.
// It ignores pipes and sockets.
class ReadingMark {
 public:
  explicit ReadingMark(int fd);
  ReadingMark(const ReadingMark&) = delete;
  ~ReadingMark();

  // A reader that has reached the end has nothing left to lose.
  void setAtEnd(bool isAtEnd) { isAtEnd_.store(isAtEnd, std::memory_order_relaxed); }

 private:
  friend bool isBeingRead(const std::string& path);

  bool isListed_ = false;
  dev_t device_{};
  ino_t inode_{};
  std::atomic<bool> isAtEnd_ = false;
};

// Whether a source of this process has the file open, under any name, and has not read it to its end.
bool isBeingRead(const std::string& path);

}  // namespace daqio::io
