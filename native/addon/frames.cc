#include "addon/frames.h"

#include <bit>

#include "addon/background.h"
#include "addon/errors.h"
#include "addon/layouts.h"
#include "addon/source_handle.h"
#include "addon/values.h"
#include "scan/frames/gather.h"

namespace daqio::addon {
namespace {

namespace frames = scan::frames;

// Hands the chunks of a frames::Scanner to JavaScript. lib/native/frames.ts documents the calls.
class FrameScanHandle : public Wrapped<FrameScanHandle> {
  using Self = FrameScanHandle;

 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "FrameScanner",
                       {method<&Self::next>("next"), method<&Self::nextAsync>("nextAsync"),
                        method<&Self::isNextReady>("isNextReady"), method<&Self::copyField>("copyField"),
                        method<&Self::copyHeader>("copyHeader"), method<&Self::notedPayload>("notedPayload"),
                        method<&Self::stopNoting>("stopNoting"), method<&Self::cancel>("cancel"), destructor("close")});
  }

  explicit FrameScanHandle(const Napi::CallbackInfo& info) : Wrapped(info) {
    guard(info.Env(), [&] {
      const auto settings = info[1].As<Napi::Object>();
      const frames::RowRules rules = rulesOf(settings);
      const uint32_t threads = wordOf(settings.Get("threads")), stretchBytes = wordOf(settings.Get("stretchBytes"));
      fixedBytes_ = rules.fixedBytes;
      wait_ = {timeoutOf(settings.Get("timeout")), background_.cancelFlag()};
      std::unique_ptr<io::Window> window = takeWindow(info[0]);
      window->source().setThreads(threads);
      scanner_.emplace(std::move(window), rules, threads, stretchBytes);
    });
  }

 private:
  static uint32_t wordOf(Napi::Value value) { return value.As<Napi::Number>().Uint32Value(); }

  static std::bitset<256> channelsOf(Napi::Value value) {
    std::bitset<256> channels;
    for (const uint8_t channel : bytesOf(value)) channels[channel] = true;
    return channels;
  }

  static frames::RowRules rulesOf(Napi::Object settings) {
    frames::RowRules rules{channelsOf(settings.Get("rowChannels")), channelsOf(settings.Get("notedChannels"))};
    const Napi::Value batched = settings.Get("batched");
    rules.isBatched = batched.ToBoolean();
    if (batched.IsString()) {
      const std::string name = batched.As<Napi::String>();
      rules.batchLayout = name == "v1" ? rogue::Layout::V1 : name == "v2" ? rogue::Layout::V2 : rogue::Layout::Inverted;
    }
    rules.recovers = settings.Get("recover").ToBoolean();
    rules.fixedBytes = wordOf(settings.Get("fixedBytes"));
    rules.stepBytes = wordOf(settings.Get("stepBytes"));
    return rules;
  }

  frames::Scanner& scanner() {
    background_.requireIdle();
    return *scanner_;
  }

  const frames::Chunk& chunk() const {
    if (!chunk_) throw std::logic_error("there is no chunk");
    return *chunk_;
  }

  void dropChunk() {
    chunk_ = nullptr;
    notedRecords_.clear();
  }

  Napi::Value next(const Napi::CallbackInfo& info) {
    dropChunk();
    return describe(info.Env(), scanner().next(wait_));
  }

  Napi::Value nextAsync(const Napi::CallbackInfo&) {
    dropChunk();
    return background_.run(Value(), [this, &from = scanner()] {
      return [this, chunk = from.next(wait_)](Napi::Env env) { return describe(env, chunk); };
    });
  }

  Napi::Value isNextReady(const Napi::CallbackInfo& info) {
    return Napi::Boolean::New(info.Env(), scanner().isNextReady());
  }

  Napi::Value describe(Napi::Env env, const frames::Chunk* chunk) {
    chunk_ = chunk;
    if (!chunk) return env.Undefined();
    Napi::Array damage = Napi::Array::New(env);
    for (const DataError& error : chunk->damage) damage[damage.Length()] = toJsError(env, error);
    Napi::Object result = Napi::Object::New(env);
    result.Set("rows", number(env, rowCountOf(*chunk)));
    result.Set("payloadBytes", number(env, payloadBytesOf(*chunk)));
    result.Set("notes", describeNotes(env, *chunk));
    result.Set("damage", damage);
    result.Set("offset", number(env, scanner_->offset()));
    result.Set("headerBytes", number(env, scanner_->headerBytes()));
    if (chunk->timedOut) {
      result.Set("offset", number(env, scanner_->unfinished().offset));
      result.Set("unfinishedBytes", number(env, scanner_->unfinished().bytes));
    }
    return result;
  }

  Napi::Value describeNotes(Napi::Env env, const frames::Chunk& chunk) {
    std::vector<double> values;
    size_t earlierRows = 0;
    for (const frames::RowList* list : chunk.lists) {
      for (const auto& [kind, rowsBefore, record] : list->notes) {
        const FrameNote note{.kind = double(static_cast<int>(kind)),
                             .rowsBefore = double(earlierRows + rowsBefore),
                             .offset = double(record.offset),
                             .channel = double(record.header.channel),
                             .size = double(record.header.size)};
        const auto doubles = std::bit_cast<std::array<double, sizeof note / sizeof(double)>>(note);
        values.insert(values.end(), doubles.begin(), doubles.end());
        notedRecords_.push_back(&record);
      }
      earlierRows += list->rows.size();
    }
    if (values.empty()) return env.Undefined();
    Napi::Float64Array array = Napi::Float64Array::New(env, values.size());
    std::copy(values.begin(), values.end(), array.Data());
    return array;
  }

  Napi::Value copyField(const Napi::CallbackInfo& info) {
    const frames::FieldPlace place{wordOf(info[1]), wordOf(info[2]), info[3].ToBoolean(), wordOf(info[4])};
    gatherField(chunk(), place, fixedBytes_, bytesOf(info[0]));
    return {};
  }

  Napi::Value copyHeader(const Napi::CallbackInfo& info) {
    gatherHeader(chunk(), info[1].As<Napi::String>().Utf8Value(), bytesOf(info[0]));
    return {};
  }

  Napi::Value notedPayload(const Napi::CallbackInfo& info) {
    const frames::Row& record = *notedRecords_.at(wordOf(info[0]));
    if (!record.payload) return info.Env().Undefined();
    return Napi::Buffer<uint8_t>::Copy(info.Env(), record.payload, record.header.size);
  }

  Napi::Value stopNoting(const Napi::CallbackInfo& info) {
    scanner().stopNoting(static_cast<uint8_t>(wordOf(info[0])));
    return {};
  }

  Napi::Value cancel(const Napi::CallbackInfo&) {
    background_.cancel();
    return {};
  }

  uint32_t fixedBytes_ = 0;
  io::Wait wait_;
  std::optional<frames::Scanner> scanner_;
  const frames::Chunk* chunk_ = nullptr;
  std::vector<const frames::Row*> notedRecords_;
  Background background_;
};

}  // namespace

void initFrames(Napi::Env env, Napi::Object exports) { exports.Set("FrameScanner", FrameScanHandle::define(env)); }

}  // namespace daqio::addon
