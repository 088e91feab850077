#include "rogue/lookahead.h"

#include <algorithm>

#include "io/error.h"

namespace daqio::rogue {
namespace {

constexpr size_t kChunkBytes = 128 << 10;
// Up to this distance ahead, even a plain file is read sequentially and not at an offset.
constexpr size_t kNearBytes = 2 << 20;
constexpr size_t kSpareChunks = 16;

}  // namespace

Lookahead::Lookahead(std::unique_ptr<io::Window> inner)
    : Source(inner->source().name()), inner_(std::move(inner)), gaps_(inner_->source().fillGaps()) {}

io::Flow Lookahead::reach(uint64_t end, io::Wait wait) {
  if (const io::RandomAccess* file = inner_->source().randomAccess(); file && end > end_ + kNearBytes) {
    if (end <= fileBytes_ || end <= (fileBytes_ = file->size())) return io::Flow::Data;
    if (wait.withDefault(0).timeoutMs == 0) return io::Flow::End;
  }
  while (end_ < end) {
    if (const io::Flow flow = load(wait); flow != io::Flow::Data) return flow;
  }
  return io::Flow::Data;
}

io::Flow Lookahead::load(io::Wait wait) {
  wait.throwIfCancelled();
  if (failure_) return io::Flow::End;
  if (end_ == start_ + chunks_.size() * kChunkBytes) {
    if (spare_.empty()) spare_.emplace_back(kChunkBytes);
    chunks_.push_back(std::move(spare_.back()));
    spare_.pop_back();
  }
  try {
    const io::ReadResult result = inner_->read(chunks_.back().bytes().subspan(end_ % kChunkBytes), wait);
    end_ += result.bytes;
    return result.flow;
  } catch (const DataError&) {
    failure_ = std::current_exception();
    return io::Flow::End;
  }
}

Bytes Lookahead::keptAt(uint64_t offset) const {
  if (offset < start_ || offset >= end_) return {};
  const Bytes rest = chunks_[(offset - start_) / kChunkBytes].bytes().subspan(offset % kChunkBytes);
  return rest.first(std::min<uint64_t>(rest.size(), end_ - offset));
}

size_t Lookahead::readAt(uint64_t offset, MutableBytes into) const {
  for (size_t done = 0; done < into.size();) {
    const Bytes kept = keptAt(offset + done);
    if (kept.empty()) return isPlainFile() ? inner_->source().randomAccess()->readAt(offset, into) : done;
    const size_t count = std::min(kept.size(), into.size() - done);
    copyBytes(&into[done], kept.first(count));
    done += count;
  }
  return into.size();
}

void Lookahead::release(uint64_t offset) {
  released_ = offset;
  for (; start_ + kChunkBytes <= std::min({released_, position_, end_}); start_ += kChunkBytes) {
    if (spare_.size() < kSpareChunks) spare_.push_back(std::move(chunks_.front()));
    chunks_.pop_front();
  }
}

io::ReadResult Lookahead::read(MutableBytes into, io::Wait wait) {
  while (position_ >= end_) {
    const io::Flow flow = load(wait);
    if (failure_) std::rethrow_exception(failure_);
    if (flow != io::Flow::Data) return {flow};
  }
  const size_t count = readAt(position_, into.first(std::min<uint64_t>(into.size(), end_ - position_)));
  position_ += count;
  release(released_);
  return {io::Flow::Data, count};
}

}  // namespace daqio::rogue
