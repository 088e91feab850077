#pragma once

#include "capi/input.h"
#include "fcio.h"

namespace daqio::capi {

// Opens an FCIO stream. `direction` is 'r' or 'w'.
std::unique_ptr<Stream> connectFcio(const char* peer, int direction, int timeoutMs, int bufferKib);

// Throws unless the stream's negative status is a temporary one, which it clears.
void resume(Stream& stream);

// The stream behind a handle, for an FCIO function that reads or writes. Throws if it is closed or has failed for good.
inline Stream& usable(FCIOStream handle) {
  Stream& stream = Stream::of(handle);
  if (stream.status != TMIO_OKAY) [[unlikely]]
    resume(stream);
  return stream;
}

// Shows a failed read in the stream's status, until the next FCIO call.
inline void noteFailedRead(Stream& stream, tmio_stream_status status) {
  stream.status = status;
  stream.isStatusTemporary = true;
}

// Runs `work` with the stream's Input.
template <class Work>
auto reading(Stream& stream, Work work) {
  Input& input = stream.input();
  try {
    return work(input);
  } catch (const std::exception& error) {
    if (stream.status == TMIO_OKAY) noteFailedRead(stream, Stream::statusFor(error, TMIO_EREAD));
    throw;
  }
}

}  // namespace daqio::capi
