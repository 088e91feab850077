#include "addon/source_handle.h"

#include <chrono>
#include <vector>

#include "addon/background.h"
#include "addon/errors.h"
#include "addon/values.h"
#include "io/identify.h"
#include "io/open_file.h"

namespace daqio::addon {
namespace {

constexpr napi_type_tag kSourceTag{0x8d1c5b7e02a94f36, 0xb5e7130c6f48d29a};
// The format of a stream is decided once this many bytes have come, so that a short first record is not delayed.
constexpr size_t kDecidingBytes = 13;

// A peer that is opened, and looked at, before its format and so its reader is known.
class SourceHandle : public Wrapped<SourceHandle> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Source",
        {method<&SourceHandle::open>("open"), method<&SourceHandle::openAsync>("openAsync"),
         method<&SourceHandle::identify>("identify"), method<&SourceHandle::identifyAsync>("identifyAsync"),
         method<&SourceHandle::lookAhead>("lookAhead"), method<&SourceHandle::lookAheadAsync>("lookAheadAsync"),
         method<&SourceHandle::canSeek>("canSeek"), method<&SourceHandle::cancel>("cancel"), destructor("close")});
  }

  explicit SourceHandle(const Napi::CallbackInfo& info) : Wrapped(info) {
    info.This().As<Napi::Object>().TypeTag(&kSourceTag);
    guard(info.Env(), [&] {
      const auto options = info[1].As<Napi::Object>();
      compression_ = compressionOf(options.Get("compression"));
      wait_ = {timeoutOf(options.Get("timeout")), background_.cancelFlag()};
      if (const Napi::Value size = options.Get("blockBytes"); size.IsNumber()) {
        blockBytes_ = std::max<size_t>(size.As<Napi::Number>().Uint32Value(), 64);
      }
      if (const Napi::Value count = options.Get("threads"); count.IsNumber()) {
        threads_ = count.As<Napi::Number>().Uint32Value();
      }
      if (info[0].IsString()) {
        peer_ = io::Peer::parse(info[0].As<Napi::String>());
      } else {
        const Bytes bytes = bytesOf(info[0]);
        memory_ = std::make_shared<std::vector<uint8_t>>(bytes.begin(), bytes.end());
      }
    });
  }

  std::unique_ptr<io::Window> take() {
    window();
    return std::move(window_);
  }

 private:
  io::Window& window() {
    background_.requireIdle();
    if (!window_) throw std::logic_error("the source is not open");
    return *window_;
  }

  void connect() {
    window_ = std::make_unique<io::Window>(
        memory_ ? io::decompressed(io::memorySource(*memory_, "<memory>", memory_), compression_)
                : io::openSource(peer_, compression_, wait_),
        blockBytes_);
    window_->source().setThreads(threads_);
    memory_.reset();
  }

  void peek() {
    if (window_->fill(kDecidingBytes, wait_) == io::Flow::Timeout && window_->bytes().empty()) {
      throw SystemError(ETIMEDOUT, "read", window_->source().name(), "no data came before the timeout");
    }
  }

  Napi::Value describe(Napi::Env env) const {
    constexpr const char* kContents[] = {"fcio", "orca", "foreign", "unmarked"};
    io::Source& source = window_->source();
    const io::Identity identity = io::identify(window_->bytes());
    Napi::Object result = Napi::Object::New(env);
    result.Set("content", kContents[static_cast<int>(identity.content)]);
    result.Set("description", identity.description);
    result.Set("name", source.name());
    result.Set("compression", nameOf(source.compression()));
    result.Set("isStream", source.isStream());
    result.Set("isEmpty", window_->bytes().empty());
    if (source.randomAccess()) result.Set("size", number(env, source.randomAccess()->size()));
    return result;
  }

  Napi::Value open(const Napi::CallbackInfo&) {
    background_.requireIdle();
    connect();
    return {};
  }

  Napi::Value openAsync(const Napi::CallbackInfo&) {
    return background_.run(Value(), [this] {
      connect();
      return nullptr;
    });
  }

  Napi::Value identify(const Napi::CallbackInfo& info) {
    window();
    peek();
    return describe(info.Env());
  }

  Napi::Value identifyAsync(const Napi::CallbackInfo&) {
    window();
    return background_.run(Value(), [this] {
      peek();
      return [this](Napi::Env env) { return describe(env); };
    });
  }

  // Reads until `count` bytes are held or `ms` have passed, and tells whether the source has ended.
  bool hold(size_t count, int ms) {
    using Clock = std::chrono::steady_clock;
    const auto deadline = Clock::now() + std::chrono::milliseconds(ms);
    try {
      io::Flow flow = io::Flow::Data;
      while (flow == io::Flow::Data && window_->bytes().size() < count) {
        flow = window_->fill(window_->bytes().size() + 1, {ms, wait_.cancel});
        if (Clock::now() >= deadline) break;
      }
      return flow == io::Flow::End;
    } catch (const DataError&) {
      // The reader meets the damage again, after the bytes before it.
      return true;
    }
  }

  Napi::Value describeHeld(Napi::Env env, bool hasEnded) const {
    Napi::Object result = Napi::Object::New(env);
    result.Set("bytes", Napi::Buffer<uint8_t>::Copy(env, window_->bytes().data(), window_->bytes().size()));
    result.Set("hasEnded", hasEnded);
    return result;
  }

  Napi::Value lookAhead(const Napi::CallbackInfo& info) {
    window();
    return describeHeld(info.Env(), hold(info[0].As<Napi::Number>().Uint32Value(), info[1].As<Napi::Number>()));
  }

  Napi::Value lookAheadAsync(const Napi::CallbackInfo& info) {
    window();
    const uint32_t count = info[0].As<Napi::Number>();
    const int ms = info[1].As<Napi::Number>();
    return background_.run(Value(), [this, count, ms] {
      return [this, hasEnded = hold(count, ms)](Napi::Env env) { return describeHeld(env, hasEnded); };
    });
  }

  Napi::Value canSeek(const Napi::CallbackInfo& info) {
    return Napi::Boolean::New(info.Env(), window().source().seekable() != nullptr);
  }

  Napi::Value cancel(const Napi::CallbackInfo&) {
    background_.cancel();
    return {};
  }

  io::Peer peer_;
  std::shared_ptr<std::vector<uint8_t>> memory_;
  io::Compression compression_ = io::Compression::Auto;
  size_t blockBytes_ = io::kBlockBytes;
  unsigned threads_ = io::kAllCores;
  io::Wait wait_;
  std::unique_ptr<io::Window> window_;
  Background background_;
};

Napi::Value isFileBeingRead(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), io::isBeingRead(info[0].As<Napi::String>()));
}

}  // namespace

std::unique_ptr<io::Window> takeWindow(Napi::Value source) {
  if (!source.IsObject() || !source.As<Napi::Object>().CheckTypeTag(&kSourceTag)) {
    throw std::invalid_argument("expected a Source");
  }
  std::unique_ptr<io::Window> window = SourceHandle::of(source).take();
  SourceHandle::destroy(source);
  return window;
}

void initSource(Napi::Env env, Napi::Object exports) {
  exports.Set("Source", SourceHandle::define(env));
  exports.Set("isBeingRead", Napi::Function::New<guarded<isFileBeingRead>>(env));
}

}  // namespace daqio::addon
