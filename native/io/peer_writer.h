#pragma once

#include <sys/types.h>

#include <string>

#include "io/bytes.h"
#include "io/error.h"
#include "io/wait.h"

namespace daqio::io {

// Writes to a file, a pipe or a socket whose descriptor someone else owns. It never raises SIGPIPE.
class DescriptorWriter {
 public:
  DescriptorWriter(int fd, std::string name);

  // Writes `first` and then `second`, in one system call if the descriptor takes that much. Both shrink by what was
  // written, so after an exception they hold what is left. A timeout of 0 does not wait. Throws SystemError, with
  // ETIMEDOUT at the timeout, or Cancelled.
  void write(Bytes& first, Bytes& second, Wait wait) const;

  // Whether it is a pipe or a socket.
  bool hasReader() const { return isSocket_ || isPipe_; }
  SystemError stalled(Wait wait) const;

 private:
  ssize_t writeOnce(Bytes first, Bytes second) const;

  int fd_;
  std::string name_;
  bool isSocket_, isPipe_, mayBlock_;
};

}  // namespace daqio::io
