#include "addon/sink_handle.h"

#include <algorithm>
#include <cstdio>

#include "addon/background.h"
#include "addon/errors.h"
#include "addon/values.h"
#include "io/buffered_output.h"

namespace daqio::addon {
namespace {

// How long an ending program waits for a reader that takes nothing, unless the writer has a timeout of its own.
constexpr int kExitPatienceMs = 2000;

// lib/native/io.ts documents the calls.
class SinkHandle : public Wrapped<SinkHandle> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Sink",
        {method<&SinkHandle::open>("open"), method<&SinkHandle::openAsync>("openAsync"),
         method<&SinkHandle::isLive>("isLive"), method<&SinkHandle::hold>("hold"), method<&SinkHandle::write>("write"),
         method<&SinkHandle::writeAsync>("writeAsync"), method<&SinkHandle::finish>("finish"),
         method<&SinkHandle::finishAsync>("finishAsync"), method<&SinkHandle::rescue>("rescue"),
         method<&SinkHandle::cancel>("cancel"), destructor("close")});
  }

  explicit SinkHandle(const Napi::CallbackInfo& info) : Wrapped(info) {
    guard(info.Env(), [&] {
      const auto options = info[1].As<Napi::Object>();
      peer_ = io::Peer::parse(info[0].As<Napi::String>());
      options_ = {compressionOf(options.Get("compression")), options.Get("overwrite").ToBoolean()};
      if (const Napi::Value count = options.Get("threads"); count.IsNumber()) {
        options_.threads = count.As<Napi::Number>().Uint32Value();
      }
      writesWhenIdle_ = options.Get("writesWhenIdle").ToBoolean();
      needsRescue_ = options.Get("rescuesAtClose").ToBoolean();
      wait_ = {timeoutOf(options.Get("timeout")), background_.cancelFlag()};
    });
  }

  // A worker thread that is terminated runs no more JavaScript, so this is its writers' last chance.
  ~SinkHandle() override {
    background_.stop();
    if (needsRescue_) rescueRecords();
  }

 private:
  io::BufferedOutput& output() {
    if (!isOpen_) throw std::logic_error("the sink is not open");
    return *output_;
  }

  io::BufferedOutput& idleOutput() {
    background_.requireIdle();
    return output();
  }

  void connect() {
    if (!isOpen_) output_.emplace(io::openSink(peer_, options_, wait_), wait_, writesWhenIdle_);
    isOpen_ = true;
  }

  // False if records were lost.
  bool rescueRecords() {
    needsRescue_ = false;
    const auto loss = isOpen_ ? output_->rescue(wait_.timeoutMs > 0 ? wait_.timeoutMs : kExitPatienceMs) : std::nullopt;
    if (!loss || loss->records == 0) return true;
    const std::string named = peer_.name + ": ";
    std::string text = named + "up to " + std::to_string(loss->records) +
                       " records were lost, because the writer was not closed and could not finish: " +
                       loss->cause.substr(loss->cause.starts_with(named) ? named.size() : 0);
    std::replace_if(text.begin(), text.end(), [](unsigned char letter) { return letter < ' '; }, '?');
    std::fprintf(stderr, "daqio: %s\n", text.c_str());
    return false;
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

  Napi::Value isLive(const Napi::CallbackInfo& info) { return Napi::Boolean::New(info.Env(), output().isLive()); }

  Napi::Value hold(const Napi::CallbackInfo& info) {
    const Bytes bytes = bytesOf(info[0]);
    output().hold(bytes.first(std::min<size_t>(bytes.size(), info[1].As<Napi::Number>().Uint32Value())));
    return {};
  }

  Napi::Value write(const Napi::CallbackInfo& info) {
    idleOutput().write(bytesOf(info[0]), info[1].ToBoolean(), wait_);
    return {};
  }

  Napi::Value writeAsync(const Napi::CallbackInfo& info) {
    idleOutput().hold(bytesOf(info[0]));
    return background_.run(Value(), [this, flush = info[1].ToBoolean().Value()] {
      output_->write({}, flush, wait_);
      return nullptr;
    });
  }

  Napi::Value finish(const Napi::CallbackInfo&) {
    idleOutput().close(wait_);
    return {};
  }

  Napi::Value finishAsync(const Napi::CallbackInfo&) {
    idleOutput();
    return background_.run(Value(), [this] {
      output_->close(wait_);
      return nullptr;
    });
  }

  Napi::Value rescue(const Napi::CallbackInfo& info) { return Napi::Boolean::New(info.Env(), rescueRecords()); }

  Napi::Value cancel(const Napi::CallbackInfo&) {
    background_.cancel();
    if (isOpen_ && output_->isLive()) needsRescue_ = false;
    return {};
  }

  io::Peer peer_;
  io::SinkOptions options_;
  bool writesWhenIdle_ = false, needsRescue_ = false;
  io::Wait wait_;
  std::optional<io::BufferedOutput> output_;
  std::atomic<bool> isOpen_ = false;  // output_ is set, which openAsync does on the other thread
  Background background_;
};

}  // namespace

void initSink(Napi::Env env, Napi::Object exports) { exports.Set("Sink", SinkHandle::define(env)); }

}  // namespace daqio::addon
