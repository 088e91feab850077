#include "fcio/input.h"

#include <algorithm>

#include "io/error.h"
#include "io/window.h"

namespace daqio::fcio {
namespace {

constexpr size_t kProbeBytes = 1024;
// Copying this much costs about as much as a system call.
constexpr uint32_t kWorthSkippingBytes = 4096;

}  // namespace

FileInput::FileInput(const io::RandomAccess& file, std::string name)
    : file_(file), name_(std::move(name)), fileSize_(file.size()), cache_(kProbeBytes) {}

void FileInput::startAt(uint64_t offset) {
  start_ = offset;
  readAhead_ = kProbeBytes;
}

void FileInput::expectStride(uint32_t bytes) {
  readAhead_ = bytes < kWorthSkippingBytes ? io::kBlockBytes : kProbeBytes;
}

void FileInput::read(uint64_t position, uint32_t count) {
  const size_t wanted = std::max<size_t>(count, readAhead_);
  if (cache_.size() < wanted) cache_.resize(wanted);
  cachedCount_ = 0;
  cachedCount_ = file_.readAt(position, MutableBytes(cache_).first(wanted));
  cachedFrom_ = position;
  if (cachedCount_ < count) throw DataError(Fault::Truncated, name_, start_, "the file was cut while it was read");
}

}  // namespace daqio::fcio
