#include "addon/sink_handle.h"

#include <vector>

#include "addon/background.h"
#include "addon/errors.h"
#include "addon/values.h"
#include "io/sink.h"

namespace daqio::addon {
namespace {

class SinkHandle : public Wrapped<SinkHandle> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Sink",
        {method<&SinkHandle::open>("open"), method<&SinkHandle::openAsync>("openAsync"),
         method<&SinkHandle::isLive>("isLive"), method<&SinkHandle::write>("write"),
         method<&SinkHandle::writeAsync>("writeAsync"), method<&SinkHandle::finish>("finish"),
         method<&SinkHandle::finishAsync>("finishAsync"), method<&SinkHandle::cancel>("cancel"), destructor("close")});
  }

  explicit SinkHandle(const Napi::CallbackInfo& info) : Wrapped(info) {
    guard(info.Env(), [&] {
      const auto options = info[1].As<Napi::Object>();
      peer_ = io::Peer::parse(info[0].As<Napi::String>());
      options_ = {compressionOf(options.Get("compression")), options.Get("overwrite").ToBoolean()};
      wait_ = {timeoutOf(options.Get("timeout")), background_.cancelFlag()};
    });
  }

 private:
  void requireOpen() const {
    background_.requireIdle();
    if (!sink_) throw std::logic_error("the sink is not open");
  }

  void send(Bytes bytes, bool flush) {
    sink_->write(bytes, wait_);
    if (flush) sink_->flush(wait_);
  }

  void end() { std::exchange(sink_, nullptr)->close(wait_); }

  Napi::Value open(const Napi::CallbackInfo&) {
    background_.requireIdle();
    sink_ = io::openSink(peer_, options_, wait_);
    return {};
  }

  Napi::Value openAsync(const Napi::CallbackInfo&) {
    return background_.run(Value(), [this] {
      sink_ = io::openSink(peer_, options_, wait_);
      return nullptr;
    });
  }

  Napi::Value isLive(const Napi::CallbackInfo& info) {
    requireOpen();
    return Napi::Boolean::New(info.Env(), sink_->isLive());
  }

  Napi::Value write(const Napi::CallbackInfo& info) {
    requireOpen();
    send(bytesOf(info[0]), info[1].ToBoolean());
    return {};
  }

  Napi::Value writeAsync(const Napi::CallbackInfo& info) {
    requireOpen();
    const Bytes bytes = bytesOf(info[0]);
    staged_.assign(bytes.begin(), bytes.end());
    return background_.run(Value(), [this, flush = info[1].ToBoolean().Value()] {
      send(staged_, flush);
      return nullptr;
    });
  }

  Napi::Value finish(const Napi::CallbackInfo&) {
    requireOpen();
    end();
    return {};
  }

  Napi::Value finishAsync(const Napi::CallbackInfo&) {
    requireOpen();
    return background_.run(Value(), [this] {
      end();
      return nullptr;
    });
  }

  Napi::Value cancel(const Napi::CallbackInfo&) {
    background_.cancel();
    return {};
  }

  io::Peer peer_;
  io::SinkOptions options_;
  io::Wait wait_;
  std::unique_ptr<io::Sink> sink_;
  std::vector<uint8_t> staged_;
  Background background_;
};

}  // namespace

void initSink(Napi::Env env, Napi::Object exports) { exports.Set("Sink", SinkHandle::define(env)); }

}  // namespace daqio::addon
