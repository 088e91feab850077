#pragma once

#include "io/stream_decoder.h"
#include "io/workers.h"

namespace daqio::io {

// Runs a StreamDecoder on another thread, a few pieces ahead of the reader. That thread never waits for input: it stops
// when there is none, or at a problem, and the reader then goes on with the StreamDecoder itself.
class AheadDecoder {
 public:
  // With `stopsAtFrameEnd`, it also stops there, so that the reader can decode the next frames in parallel.
  AheadDecoder(StreamDecoder& decoder, bool stopsAtFrameEnd) : decoder_(decoder), stopsAtFrameEnd_(stopsAtFrameEnd) {}

  // While this holds, nobody else may use the StreamDecoder.
  bool isRunning() const { return pipeline_.size() > 0; }

  void start() {
    hasStopped_ = false;
    while (pipeline_.size() < kPiecesAhead) submitPiece();
  }

  // The next piece of content, which may be empty. It is valid until the next call.
  Bytes take() {
    const Piece& piece = pipeline_.take();
    piece.isLast ? stop() : submitPiece();
    return piece.buffer.bytes().first(piece.size);
  }

  // Drops the pieces that have not been taken.
  void stop() { pipeline_.clear(); }

 private:
  static constexpr size_t kPieceBytes = 512 << 10, kPiecesAhead = 4;

  struct Piece final : Workers::Job {
    AheadDecoder* owner = nullptr;
    PageBuffer buffer{kPieceBytes};
    size_t size = 0;
    bool isLast = false;

    void run() override { owner->fill(*this); }
  };

  void submitPiece() {
    std::unique_ptr<Piece> piece = pipeline_.spare();
    piece->owner = this;
    pipeline_.submit(std::move(piece), 2);
  }

  void fill(Piece& piece) {
    piece.size = 0;
    try {
      while (!hasStopped_ && piece.size < kPieceBytes) {
        const ReadResult result = decoder_.decode(piece.buffer.bytes().subspan(piece.size), {0});
        piece.size += result.bytes;
        hasStopped_ = result.flow != Flow::Data || !decoder_.problem().cause.empty() ||
                      (stopsAtFrameEnd_ && decoder_.isBetweenFrames());
      }
    } catch (const SystemError&) {
      // The reader repeats the read that failed, after it has had this piece.
      hasStopped_ = true;
    }
    piece.isLast = hasStopped_;
  }

  StreamDecoder& decoder_;
  const bool stopsAtFrameEnd_;
  bool hasStopped_ = false;
  Pipeline<Piece> pipeline_{Workers::Order::OneAtATime};
};

}  // namespace daqio::io
