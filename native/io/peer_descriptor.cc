#include "io/peer_descriptor.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>

#include "io/error.h"
#include "io/open_file.h"
#include "io/tcp.h"

namespace daqio::io {
namespace {

Descriptor openNamed(const std::string& path, int flags, Wait wait, mode_t permissions) {
  for (Deadline deadline(wait);;) {
    if (Descriptor file{openPath(path, flags, permissions, wait)}) return file;
    const int problem = errno;
    struct stat status{};
    const bool lacksReader = problem == ENXIO && stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode);
    if (!lacksReader) throw SystemError(problem, "open", path);
    if (!deadline.pause()) throw SystemError(ETIMEDOUT, "open", path, "nobody reads this pipe");
  }
}

}  // namespace

Descriptor openDescriptor(const Peer& peer, int flags, Wait wait, mode_t permissions) {
  if (peer.isSocket()) return peer.isTcp() ? openTcp(peer, wait) : openUdp(peer, wait);
  Descriptor file = peer.kind == Peer::Kind::Standard
                        ? duplicate((flags & O_ACCMODE) == O_RDONLY ? STDIN_FILENO : STDOUT_FILENO, peer)
                        : openNamed(peer.name, flags, wait, permissions);
  if (struct stat status{}; fstat(file.get(), &status) == 0 && S_ISDIR(status.st_mode)) {
    throw SystemError(EISDIR, "open", peer.name, "this is a folder, not a file");
  }
  return file;
}

Descriptor duplicate(int fd, const Peer& peer) {
  Descriptor copy(fcntl(fd, F_DUPFD_CLOEXEC, 0));
  if (!copy) throw SystemError(errno, "open", peer.name);
  return copy;
}

}  // namespace daqio::io
