#include "scan/frames/scanner.h"

namespace daqio::scan::frames {
namespace {

// A stretch should outweigh the cost of handing it to another thread, and still fit the cache.
constexpr size_t kStretchBytes = 1 << 20;
// One thread gathers all columns, and more readers than these would only wait for it.
constexpr unsigned kMostThreads = 8;

}  // namespace

Scanner::Scanner(std::unique_ptr<io::Window> window, const RowRules& rules, unsigned threads, size_t stretchBytes)
    : reader_(std::move(window), rules.recovers),
      rules_(rules),
      threads_(std::clamp(threads, 1u, kMostThreads)),
      stretchBytes_(stretchBytes > 0 ? stretchBytes : kStretchBytes) {}

const Chunk* Scanner::next(io::Wait wait) {
  if (failure_) std::rethrow_exception(failure_);
  if (isOver_) return nullptr;
  wait.throwIfCancelled();
  head_.clear();
  chunk_.lists = {&head_};
  if (stretches_ && stretches_->isOver()) {
    const uint64_t offset = stretches_->offset();
    stretches_.reset();
    reader_.window().seek(offset);
  }
  try {
    if (!stretches_) {
      readInOrder(wait);
    } else if (const RowList* list = stretches_->next(head_)) {
      chunk_.lists.push_back(list);
    }
  } catch (const DataError&) {
    // What was lost before the failure is told first.
    failure_ = std::current_exception();
  }
  chunk_.damage = reader_.takeDamage();
  return &chunk_;
}

void Scanner::readInOrder(io::Wait wait) {
  const io::Flow flow = fillOrSkip(wait);
  isOver_ = flow != io::Flow::Data;
  chunk_.timedOut = flow == io::Flow::Timeout;
  if (isOver_) return;
  for (rogue::Record record; reader_.take(record);) head_.add(record, rules_);
  if (!hasUsedStretches_) startStretches(wait);
}

// A large record that nobody needs is passed over in constant memory.
io::Flow Scanner::fillOrSkip(io::Wait wait) {
  if (const io::Flow flow = reader_.fill(wait, rogue::kHeaderBytes); flow != io::Flow::Data) return flow;
  const rogue::Record record{reader_.nextHeader(), {}, offset()};
  if (record.header.size <= io::kBlockBytes || rules_.needsPayload(record.header)) return reader_.fill(wait);
  const io::Flow flow = reader_.skip(wait);
  if (flow == io::Flow::Data) head_.add(record, rules_);
  return flow;
}

void Scanner::startStretches(io::Wait wait) {
  const io::RandomAccess* file = reader_.plainFile();
  // A file that is followed as it grows has no known end, so it cannot be divided among threads.
  if (!file || wait.withDefault(0).timeoutMs != 0 || file->size() < offset() + 2 * stretchBytes_) return;
  stretches_.emplace(*file, reader_.framing(), rules_, reader_.window().offset(), stretchBytes_, threads_);
  hasUsedStretches_ = true;
}

}  // namespace daqio::scan::frames
