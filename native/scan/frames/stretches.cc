#include "scan/frames/stretches.h"

namespace daqio::scan::frames {
namespace {

// If no record starts this early, the records are large, and so few that listing them in order costs nothing.
constexpr size_t kSearchBytes = 2048;
// Payload bytes may pass for a header and lead to a true one by chance. So the guess is the end of a chain of headers.
constexpr int kChainLength = 8;

// The position of a likely record start, or the size of `bytes`.
size_t guessRecordStart(Bytes bytes, rogue::Framing framing) {
  for (size_t start = 0; start < std::min(kSearchBytes, bytes.size()); start++) {
    size_t at = start;
    for (int links = 0; at + framing.headerBytes() <= bytes.size(); links++) {
      const rogue::Header header = framing.decode(&bytes[at]);
      if (header.size > 2 * kSearchBytes) break;
      if (links == kChainLength) return at;
      at += framing.recordBytes(header);
    }
  }
  return bytes.size();
}

}  // namespace

void Stretch::run() {
  memory.reserve(length);
  bytes = {memory.data(), file->readAt(origin, {memory.data(), length})};
  list.clear();
  list.setLatestLayout(assumedLayout);
  listStart = origin + guessRecordStart(bytes, framing);
  listEnd = list.addAll(bytes, origin, listStart, UINT64_MAX, framing, rules);
}

StretchReader::StretchReader(const io::RandomAccess& file, rogue::Framing framing, const RowRules& rules,
                             uint64_t offset, size_t stretchBytes, unsigned threads)
    : file_(file),
      framing_(framing),
      rules_(rules),
      fileBytes_(file.size()),
      stretchBytes_(stretchBytes),
      threads_(threads),
      offset_(offset),
      nextOrigin_(0) {}

void StretchReader::submitJobs(rogue::Layout latestLayout) {
  // Stretches start at multiples of their length, since the kernel copies fastest between like addresses.
  nextOrigin_ = std::max(nextOrigin_, offset_ / stretchBytes_ * stretchBytes_);
  const size_t depth = threads_ == 1 ? 1 : 2 * threads_;
  for (; jobs_.size() < depth && nextOrigin_ < fileBytes_; nextOrigin_ += stretchBytes_) {
    std::unique_ptr<Stretch> job = jobs_.spare();
    job->file = &file_;
    job->framing = framing_;
    job->rules = rules_;
    job->assumedLayout = latestLayout;
    job->origin = nextOrigin_;
    job->length = std::min<uint64_t>(stretchBytes_, fileBytes_ - nextOrigin_);
    jobs_.submit(std::move(job), threads_);
  }
}

const RowList* StretchReader::next(RowList& head) {
  submitJobs(head.latestLayout());
  isOver_ = jobs_.size() == 0;
  if (isOver_) return nullptr;
  const Stretch& stretch = jobs_.take();
  if (threads_ > 1) submitJobs(head.latestLayout());
  isOver_ = stretch.bytes.size() < stretch.length;
  if (!finishSplitRecord(stretch, head)) return nullptr;

  offset_ = head.addAll(stretch.bytes, stretch.origin, offset_, stretch.listStart, framing_, rules_);
  const bool isGuessRight = offset_ == stretch.listStart && head.latestLayout() == stretch.assumedLayout;
  if (isGuessRight) {
    offset_ = stretch.listEnd;
    head.setLatestLayout(stretch.list.latestLayout());
  } else {
    offset_ = head.addAll(stretch.bytes, stretch.origin, offset_, UINT64_MAX, framing_, rules_);
  }
  if (offset_ < stretch.origin + stretch.bytes.size()) {
    const Bytes left = stretch.bytes.subspan(offset_ - stretch.origin);
    splitRecord_.assign(left.begin(), left.end());
  }
  return isGuessRight ? &stretch.list : nullptr;
}

// Returns false if the record does not end in this stretch, or is not valid.
bool StretchReader::finishSplitRecord(const Stretch& stretch, RowList& head) {
  if (splitRecord_.empty()) return true;
  Bytes unused = stretch.bytes;
  const auto growTo = [&](size_t size) {
    const size_t count = std::min(size - std::min(size, splitRecord_.size()), unused.size());
    splitRecord_.insert(splitRecord_.end(), unused.begin(), unused.begin() + static_cast<ptrdiff_t>(count));
    unused = unused.subspan(count);
    return splitRecord_.size() >= size;
  };
  if (!growTo(framing_.headerBytes())) return false;
  const rogue::Header header = framing_.decode(splitRecord_.data());
  const size_t recordBytes = framing_.recordBytes(header);
  if (!header.isValid() || offset_ + recordBytes > fileBytes_) {
    isOver_ = true;
    return false;
  }
  Bytes payload;
  if (rules_.needsPayload(header)) {
    splitRecord_.reserve(recordBytes);
    if (!growTo(recordBytes)) return false;
    joinedRecord_.swap(splitRecord_);
    payload = Bytes(joinedRecord_).subspan(framing_.headerBytes());
  }
  head.add({header, payload, offset_}, rules_);
  offset_ += recordBytes;
  splitRecord_.clear();
  return true;
}

}  // namespace daqio::scan::frames
