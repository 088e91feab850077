#include "addon/background.h"
#include "addon/errors.h"
#include "addon/stream/parts.h"
#include "addon/stream/stream.h"
#include "addon/values.h"

namespace daqio::addon {
namespace {

using Info = const Napi::CallbackInfo&;

constexpr napi_type_tag kWriterTag{0xd30b6e4f71a8452c, 0xa7c95f1e8306db42};

class WriterHandle : public Wrapped<WriterHandle> {
 public:
  static Napi::Function define(Napi::Env env) {
    using W = WriterHandle;
    return DefineClass(env, "StreamWriter",
                       {method<&W::configure>("configure"), method<&W::state>("state"), method<&W::open>("open"),
                        method<&W::flush>("flush"), method<&W::close>("close"), method<&W::closeAsync>("closeAsync")});
  }

  explicit WriterHandle(Info info) : Wrapped(info) { info.This().As<Napi::Object>().TypeTag(&kWriterTag); }

  const std::shared_ptr<stream::StreamWriter> writer = std::make_shared<stream::StreamWriter>();

 private:
  io::Wait wait() const { return {timeoutMs_, background_.cancelFlag()}; }

  Napi::Value configure(Info info) {
    const auto settings = info[0].As<Napi::Object>();
    writer->isRaw = settings.Get("raw").ToBoolean();
    writer->dropErrors = settings.Get("dropErrors").ToBoolean();
    writer->maxSize = static_cast<uint64_t>(settings.Get("maxSize").As<Napi::Number>().Int64Value());
    writer->bufferSize = static_cast<uint64_t>(settings.Get("bufferSize").As<Napi::Number>().Int64Value());
    return {};
  }

  Napi::Value state(Info info) {
    const Napi::Env env = info.Env();
    Napi::Object state = Napi::Object::New(env);
    state.Set("isOpen", writer->isOpen.load());
    state.Set("isLive", writer->isLive.load());
    state.Set("currentSize", number(env, writer->currentSize));
    state.Set("totalSize", number(env, writer->totalSize));
    state.Set("frameCount", number(env, writer->frameCount));
    state.Set("bandwidth", number(env, writer->getBandwidth()));
    return state;
  }

  Napi::Value open(Info info) {
    background_.requireIdle();
    background_.stop();
    timeoutMs_ = timeoutOf(info[2]);
    writer->open(io::Peer::parse(info[0].As<Napi::String>()), compressionOf(info[1]), wait());
    return {};
  }

  // A live peer needs no flush, since it gets each frame at once. Its sender may also be blocked while it holds the
  // writer's lock.
  Napi::Value flush(Info) {
    if (!writer->isLive) writer->flush(wait());
    return {};
  }

  Napi::Value close(Info) {
    background_.stop();
    writer->close(wait());
    return {};
  }

  Napi::Value closeAsync(Info) {
    return background_.run(Value(), [this] {
      writer->close(wait());
      return nullptr;
    });
  }

  int timeoutMs_ = io::kNaturalTimeout;
  Background background_;
};

}  // namespace

std::shared_ptr<stream::StreamWriter> writerOf(Napi::Value object) {
  return unwrap<WriterHandle>(object, kWriterTag).writer;
}

void initStreamWriter(Napi::Env env, Napi::Object exports) { exports.Set("StreamWriter", WriterHandle::define(env)); }

}  // namespace daqio::addon
