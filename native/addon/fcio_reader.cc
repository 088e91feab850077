#include "addon/background.h"
#include "addon/errors.h"
#include "addon/fcio.h"
#include "addon/record_table.h"
#include "addon/source_handle.h"
#include "addon/values.h"
#include "fcio/event_index.h"
#include "io/decompress.h"

namespace daqio::addon {
namespace {

using fcio::Outcome;

// Waking another thread takes as long as reading several of the usual blocks.
constexpr size_t kAsyncBlockBytes = 8 * io::kBlockBytes;

// FillStatus in lib/native/fcio.ts.
enum class Status { Records, End, Timeout, Starved, WantsBlock };

// Fills JavaScript's blocks and tables. lib/native/fcio.ts documents the calls.
class FcioReader : public Wrapped<FcioReader> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "FcioReader",
        {method<&FcioReader::fill>("fill"), method<&FcioReader::readAsync>("readAsync"),
         method<&FcioReader::decode>("decode"), method<&FcioReader::takeDamage>("takeDamage"),
         method<&FcioReader::heldBytes>("heldBytes"), method<&FcioReader::seek>("seek"),
         method<&FcioReader::seekAsync>("seekAsync"), method<&FcioReader::cancel>("cancel"), destructor("close")});
  }

  explicit FcioReader(const Napi::CallbackInfo& info) : Wrapped(info) {
    guard(info.Env(), [&] {
      const auto settings = info[1].As<Napi::Object>();
      options_ = decoderOptionsOf(settings);
      tracker_.tracksDeadTime = settings.Get("extended").ToBoolean();
      tracker_.tracksRunTime = settings.Get("runTimes").ToBoolean();
      start_ = tracker_;
      wait_ = {timeoutOf(settings.Get("timeout")), background_.cancelFlag()};
      if (info[0].IsString()) {
        memory_.emplace(info[0].As<Napi::String>(), options_);
      } else {
        reader_.emplace(takeWindow(info[0]), options_);
      }
    });
  }

 private:
  fcio::Reader& reader() {
    background_.requireIdle();
    if (!reader_) throw std::logic_error("a reader of memory has no source");
    return *reader_;
  }

  RecordTable::Header startBlock(const fcio::Decoder& decoder) const {
    return {0, 0, static_cast<double>(decoder.offset()), static_cast<double>(tracker_.skippedBytes),
            static_cast<double>(tracker_.events)};
  }

  // Adds records for as long as `next` has one. An error comes after the records before it, and from then on always.
  template <class Next>
  void addRecords(RecordTable& table, const fcio::Decoder& decoder, const uint8_t* block, Next next) {
    if (failure_) throw *failure_;
    try {
      const fcio::Parser& parser = decoder.parser();
      for (uint32_t start = 0; table.hasRoom(); start += record_.size) {
        const bool wasBetweenPackets = parser.isBetweenPackets();
        if (!next(start)) return;
        const bool startsPacket = wasBetweenPackets && parser.isOrca() && record_.tag != fcio::kLost;
        const uint64_t rest = record_.tag == fcio::kOrcaPacketStart ? record_.packetBytes : 0;
        const fcio::DeadTime* deadTime = tracker_.add(decoder, record_);
        if (record_.tag < 0) record_.traceCount = startsPacket ? static_cast<uint32_t>((record_.size + rest) / 4) : 0;
        table.add(record_, block + start, start, parser.packetStream(), parser.config().get(), deadTime,
                  deadTime && tracker_.tracksRunTime ? &tracker_.elapsed : nullptr);
        if (record_.tag == fcio::kLost && (damage_ = decoder.lostRange())) return;
      }
    } catch (const DataError& error) {
      failure_ = error;
      if (table.isEmpty()) throw;
    }
  }

  Status fillOnLoan(MutableBytes block, RecordTable& table, bool mayRead) {
    io::Window& window = reader_->window();
    const io::Window::Loan loan(window, block);
    for (;;) {
      addRecords(table, reader_->decoder(), block.data(), [&](uint32_t) { return reader_->nextHeld(record_); });
      if (!table.isEmpty()) return Status::Records;
      if (!mayRead) return Status::Starved;
      if (reader_->wanted() > block.size()) return Status::WantsBlock;
      if (const Outcome outcome = reader_->fill(wait_); outcome != Outcome::Record) return statusOf(outcome);
    }
  }

  Status statusOf(Outcome outcome) {
    if (outcome == Outcome::End) damage_ = reader_->cut();
    return outcome == Outcome::End ? Status::End : outcome == Outcome::Timeout ? Status::Timeout : Status::Records;
  }

  Napi::Value fill(const Napi::CallbackInfo& info) {
    const io::Window& window = reader().window();
    const MutableBytes block = bytesOf(info[0]);
    RecordTable table(bytesOf(info[1]));
    RecordTable::Header header = startBlock(reader_->decoder());
    const bool fits = block.size() >= std::max<size_t>(window.bytes().size(), 1);
    const Status status = fits ? fillOnLoan(block, table, info[2].ToBoolean()) : Status::WantsBlock;
    const size_t wanted = fits ? reader_->wanted() : window.bytes().size();
    header.wantedBlockBytes = static_cast<int32_t>(window.roomFor(wanted));
    table.finish(header);
    return number(info.Env(), static_cast<uint64_t>(status));
  }

  Napi::Value readAsync(const Napi::CallbackInfo&) {
    io::Window& window = reader().window();
    if (!window.source().isStream()) window.setBlockBytes(kAsyncBlockBytes);
    return background_.run(Value(), [this] {
      const Outcome outcome = reader_->fill(wait_);
      return [this, outcome](Napi::Env env) { return number(env, static_cast<uint64_t>(statusOf(outcome))); };
    });
  }

  Napi::Value decode(const Napi::CallbackInfo& info) {
    if (!memory_) throw std::logic_error("this reader has a source");
    const Bytes bytes = bytesOf(info[0]);
    RecordTable table(bytesOf(info[1]));
    const bool isLast = info[2].ToBoolean();
    const RecordTable::Header header = startBlock(*memory_);
    addRecords(table, *memory_, bytes.data(), [&](uint32_t start) {
      fcio::HeldInput input(bytes.subspan(start));
      if (input.size() > 0 && input.size() < 4 && memory_->offset() > 0 && memory_->parser().isBetweenPackets()) {
        return takeAsPadding(input.size());
      }
      return memory_->next(input, isLast ? fcio::Ending::End : fcio::Ending::More, record_);
    });
    table.finish(header);
    if (!table.isEmpty()) return number(info.Env(), static_cast<uint64_t>(Status::Records));
    damage_ = memory_->judgeEnd(bytes.size(), false);
    return number(info.Env(), static_cast<uint64_t>(Status::End));
  }

  bool takeAsPadding(uint64_t size) {
    memory_->skip(size);
    record_.tag = fcio::kForeign;
    record_.size = record_.skippedBytes = static_cast<uint32_t>(size);
    return true;
  }

  Napi::Value takeDamage(const Napi::CallbackInfo& info) {
    const std::optional<DataError> damage = std::exchange(damage_, std::nullopt);
    return damage ? toJsError(info.Env(), *damage) : Napi::Value();
  }

  Napi::Value heldBytes(const Napi::CallbackInfo& info) { return number(info.Env(), reader().window().bytes().size()); }

  const io::RandomAccess& seekableFile() {
    const io::Source& source = reader().window().source();
    const io::RandomAccess* file = reader_->window().source().randomAccess();
    if (!file)
      throw std::invalid_argument(source.name() + ": seek needs a plain file, not a stream or compressed data");
    if (!index_) index_.emplace(*file, fcio::EventIndex::Place{{source.name(), options_}, start_});
    return *file;
  }

  // Runs on either thread, and leaves what needs JavaScript to the function that it returns.
  Background::Finish locate(const io::RandomAccess& file, uint64_t n) {
    bool isFound = false;
    auto place = std::make_shared<fcio::EventIndex::Place>(index_->find(n, wait_, isFound));
    return [this, &file, place, isFound](Napi::Env env) -> Napi::Value {
      if (!isFound) return number(env, place->tracker.events);
      Napi::Array standing = Napi::Array::New(env);
      for (const auto& [key, kept] : place->standing) standing[standing.Length()] = describe(env, file, kept);
      reader_->restore(place->decoder);
      tracker_ = place->tracker;
      failure_.reset();
      damage_.reset();
      return standing;
    };
  }

  static Napi::Object describe(Napi::Env env, const io::RandomAccess& file, const fcio::EventIndex::Standing& kept) {
    Napi::Uint8Array bytes = Napi::Uint8Array::New(env, kept.record.size);
    Napi::Int32Array words = Napi::Int32Array::New(env, 32 << 10);
    file.readAt(kept.offset, bytesOf(bytes));
    RecordTable table(bytesOf(words));
    table.add(kept.record, nullptr, 0, kept.stream, nullptr, nullptr);
    table.finish({0, 0, static_cast<double>(kept.offset)});
    Napi::Object result = Napi::Object::New(env);
    result.Set("bytes", bytes);
    result.Set("table", words);
    return result;
  }

  static uint64_t eventOf(Napi::Value value) { return static_cast<uint64_t>(value.As<Napi::Number>().Int64Value()); }

  Napi::Value seek(const Napi::CallbackInfo& info) { return locate(seekableFile(), eventOf(info[0]))(info.Env()); }

  Napi::Value seekAsync(const Napi::CallbackInfo& info) {
    return background_.run(Value(), [this, &file = seekableFile(), n = eventOf(info[0])] { return locate(file, n); });
  }

  Napi::Value cancel(const Napi::CallbackInfo&) {
    background_.cancel();
    return {};
  }

  fcio::DecoderOptions options_;
  io::Wait wait_;
  std::optional<fcio::Reader> reader_;
  std::optional<fcio::Decoder> memory_;  // in place of reader_, for JavaScript's own bytes
  std::optional<fcio::EventIndex> index_;
  fcio::Tracker start_, tracker_;
  fcio::Record record_;
  std::optional<DataError> damage_, failure_;
  Background background_;
};

Napi::Value isCompressed(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), io::recogniseCompression(bytesOf(info[0])) != io::Compression::None);
}

}  // namespace

void initFcioReader(Napi::Env env, Napi::Object exports) {
  exports.Set("FcioReader", FcioReader::define(env));
  exports.Set("isCompressed", Napi::Function::New<guarded<isCompressed>>(env));
}

}  // namespace daqio::addon
