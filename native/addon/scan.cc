#include "addon/background.h"
#include "addon/errors.h"
#include "addon/fcio.h"
#include "addon/layouts.h"
#include "addon/record_table.h"
#include "addon/scan_settings.h"
#include "addon/source_handle.h"
#include "addon/values.h"
#include "scan/scanner.h"

namespace daqio::addon {
namespace {

// Hands a Scanner's chunks to JavaScript. lib/native/scan.ts documents the calls.
class ScanHandle : public Wrapped<ScanHandle> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Scanner",
        {method<&ScanHandle::next>("next"), method<&ScanHandle::nextAsync>("nextAsync"),
         method<&ScanHandle::copyColumn>("copyColumn"), method<&ScanHandle::cancel>("cancel"), destructor("close")});
  }

  explicit ScanHandle(const Napi::CallbackInfo& info) : Wrapped(info) {
    guard(info.Env(), [&] {
      const auto settings = info[1].As<Napi::Object>();
      scan::Plan plan = planOf(settings);
      listsConfigs_ = settings.Get("listsConfigs").ToBoolean();
      scanner_.emplace(takeWindow(info[0]), decoderOptionsOf(settings), std::move(plan),
                       timeoutOf(settings.Get("timeout")));
    });
  }

 private:
  static Napi::Int32Array wordsOf(Napi::Env env, const fcio::Config& config) {
    const std::vector<int32_t> words = configWords(config);
    Napi::Int32Array array = Napi::Int32Array::New(env, words.size());
    std::copy(words.begin(), words.end(), array.Data());
    return array;
  }

  void startCall() {
    background_.requireIdle();
    chunk_ = nullptr;
  }

  Napi::Value next(const Napi::CallbackInfo& info) {
    startCall();
    return describe(info.Env(), scanner_->next(background_.cancelFlag()));
  }

  Napi::Value nextAsync(const Napi::CallbackInfo&) {
    startCall();
    return background_.run(Value(), [this] {
      const scan::Chunk* chunk = scanner_->next(background_.cancelFlag());
      return [this, chunk](Napi::Env env) { return describe(env, chunk); };
    });
  }

  Napi::Value describe(Napi::Env env, const scan::Chunk* chunk) {
    chunk_ = chunk;
    if (!chunk) return env.Undefined();
    Napi::Array damage = Napi::Array::New(env);
    for (const DataError& error : chunk->damage) damage[damage.Length()] = toJsError(env, error);
    Napi::Object result = Napi::Object::New(env);
    describeSegments(result, *chunk);
    if (listsConfigs_) {
      Napi::Array listed = Napi::Array::New(env);
      for (const auto& config : chunk->configs) listed[listed.Length()] = wordsOf(env, *config);
      result.Set("listedConfigs", listed);
    }
    result.Set("damage", damage);
    result.Set("offset", number(env, scanner_->offset()));
    result.Set("events", number(env, scanner_->events()));
    result.Set("hasSeenConfig", scanner_->hasSeenConfig());
    result.Set("timedOut", chunk->outcome == scan::Chunk::Outcome::TimedOut);
    result.Set("heldBytes", number(env, scanner_->heldBytes()));
    return result;
  }

  // A Config is sent once, and from then on named by its number.
  void describeSegments(Napi::Object result, const scan::Chunk& chunk) {
    const Napi::Env env = result.Env();
    if (sentConfigs_.size() > fcio::kMaxOrcaStreams) sentConfigs_.clear();
    Napi::Object configs = Napi::Object::New(env);
    Napi::Float64Array segments =
        Napi::Float64Array::New(env, sizeof(ScanSegment) / sizeof(double) * chunk.segments.size());
    auto* out = reinterpret_cast<ScanSegment*>(segments.Data());
    for (const scan::Chunk::Segment& segment : chunk.segments) {
      const auto id = static_cast<uint32_t>(std::find(sentConfigs_.begin(), sentConfigs_.end(), segment.config) -
                                            sentConfigs_.begin());
      if (id == sentConfigs_.size()) {
        sentConfigs_.push_back(segment.config);
        configs.Set(id, wordsOf(env, *segment.config));
      }
      *out++ = {.config = double(id),
                .firstRow = double(segment.firstRow),
                .endRow = double(segment.endRow),
                .firstWaveformByte = double(segment.firstWaveformByte)};
    }
    result.Set("configs", configs);
    result.Set("segments", segments);
  }

  Napi::Value copyColumn(const Napi::CallbackInfo& info) {
    if (!chunk_) throw std::logic_error("there is no chunk");
    const scan::Field field = scanner_->plan().fields.at(info[0].As<Napi::Number>().Uint32Value());
    const uint64_t start = countOr(info[1], 0);
    const MutableBytes target = bytesOf(info[2]);
    const size_t size = field == scan::Field::Waveform ? chunk_->waveformBytes : chunk_->rows * infoOf(field).bytes;
    if (start + target.size() > size) throw std::out_of_range("the column is shorter than that");
    copyBytes(target.data(), {chunk_->column<uint8_t>(field) + start, target.size()});
    return {};
  }

  Napi::Value cancel(const Napi::CallbackInfo&) {
    background_.cancel();
    return {};
  }

  std::optional<scan::Scanner> scanner_;
  bool listsConfigs_ = false;
  const scan::Chunk* chunk_ = nullptr;
  std::vector<std::shared_ptr<const fcio::Config>> sentConfigs_;
  Background background_;
};

}  // namespace

void initScan(Napi::Env env, Napi::Object exports) {
  Napi::Array kernels = Napi::Array::New(env);
  for (const scan::Kernels* available : scan::availableKernels()) kernels[kernels.Length()] = available->name;
  exports.Set("kernels", kernels);
  initScanFields(env, exports);
  exports.Set("Scanner", ScanHandle::define(env));
}

}  // namespace daqio::addon
