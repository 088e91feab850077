#pragma once

#include "fcio/decoder.h"
#include "io/window.h"

namespace daqio::fcio {

enum class Outcome { Record, End, Timeout };

// Records from a window: it decides when to read, when to wait, and what an end means. Neither End nor Timeout is
// final. Calls throw DataError, SystemError or Cancelled, and leave the reader where it was.
class Reader {
 public:
  Reader(std::unique_ptr<io::Window> window, DecoderOptions options)
      : window_(std::move(window)), decoder_(window_->source().name(), options) {
    if (options.recovers) decoder_.avoid(window_->source().fillGaps());
  }

  // The next record, which includes what lies between records (see Tag).
  Outcome next(Record& record, io::Wait wait) {
    while (!nextHeld(record)) {
      if (const Outcome outcome = fill(wait); outcome != Outcome::Record) return outcome;
    }
    return Outcome::Record;
  }

  // The two halves of next(). nextHeld() reads nothing. After it has failed, fill() reads what it needs; its
  // Outcome::Record means "try again".
  bool nextHeld(Record& record) {
    HeldInput input(window_->bytes());
    if (!decoder_.next(input, ending_, record)) return false;
    bytes_ = window_->bytes().first(record.size);
    window_->consume(record.size);
    ending_ = Ending::More;
    return true;
  }
  Outcome fill(io::Wait wait);

  // The latest record's bytes, valid until the window is filled again.
  Bytes bytes() const { return bytes_; }
  // After Outcome::End: the truncation error, if the input ended inside a record.
  const std::optional<DataError>& truncation() const { return truncation_; }

  const Decoder& decoder() const { return decoder_; }
  io::Window& window() const { return *window_; }
  // How many bytes fill() will want the window to hold.
  size_t wanted() const;
  // Goes on from another decoder's place. The source must have random access.
  void restore(const Decoder& decoder);

  // Closes the source and frees the window. Until attach(), only decoder() may be called.
  void detach() { window_.reset(); }
  // Takes the same input again, opened anew. catchUp() must succeed before the next record is read.
  void attach(std::unique_ptr<io::Window> window) { window_ = std::move(window); }
  // Moves the window to where the decoder is. False if the input ends before that.
  bool catchUp(io::Wait wait);

 private:
  std::unique_ptr<io::Window> window_;
  Decoder decoder_;
  Ending ending_ = Ending::More;
  Bytes bytes_;
  std::optional<DataError> truncation_;
};

}  // namespace daqio::fcio
