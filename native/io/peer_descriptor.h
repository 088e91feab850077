// The two steps of openSource() and openSink(), for the C library. Its streams hand out their descriptor, and may both
// read and write.
#pragma once

#include <sys/types.h>

#include "io/descriptor.h"
#include "io/sink.h"

namespace daqio::io {

// Opens any peer. `flags` are those of open(2), and choose between standard input and output; a socket ignores them.
// `wait` bounds connecting, and the wait for a named pipe's reader. Throws SystemError or Cancelled.
Descriptor openDescriptor(const Peer& peer, int flags, Wait wait, mode_t permissions = 0666);

// A second descriptor for the same open file.
Descriptor duplicate(int fd, const Peer& peer);

// With `sharesOffset`, a file is read at the descriptor's own offset, which writes move too.
std::unique_ptr<Source> descriptorSource(Descriptor input, const Peer& peer, bool sharesOffset = false);
std::unique_ptr<Sink> descriptorSink(Descriptor target, const Peer& peer);

// What the endings .gz and .zst ask for.
Compression compressionByEnding(const Peer& peer);

}  // namespace daqio::io
