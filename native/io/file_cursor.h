#pragma once

#include "io/source.h"

namespace daqio::io {

// Reads a file that another source has open, from a position of its own. The file must outlive it.
class FileCursor final : public Source, RandomAccess {
 public:
  FileCursor(const RandomAccess& file, std::string name) : Source(std::move(name)), file_(file) {}

  ReadResult read(MutableBytes into, Wait) override {
    const size_t got = readAt(position_, into);
    position_ += got;
    return {got > 0 ? Flow::Data : Flow::End, got};
  }

  bool endedEarly() const override { return hasShrunk(); }
  RandomAccess* randomAccess() override { return this; }
  uint64_t size() const override { return file_.size(); }
  size_t readAt(uint64_t offset, MutableBytes into) const override { return file_.readAt(offset, into); }
  void seek(uint64_t offset) override { position_ = offset; }
  bool hasShrunk() const override { return file_.hasShrunk(); }

 private:
  const RandomAccess& file_;
  uint64_t position_ = 0;
};

}  // namespace daqio::io
