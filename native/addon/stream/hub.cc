#include "addon/stream/hub.h"

#include "addon/errors.h"
#include "addon/stream/stream.h"

namespace daqio::addon {
namespace {

constexpr napi_type_tag kHubTag{0x41c7e2a95b0d4f18, 0x9e63d07a2c81b5f4};
// A smaller parcel is copied, so that its block is free at once.
constexpr size_t kLentBytes = 32 << 10;

class HubHandle : public Wrapped<HubHandle> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "StreamHub",
        {method<&HubHandle::keepProcessAlive>("keepProcessAlive"), method<&HubHandle::setLevels>("setLevels")});
  }

  explicit HubHandle(const Napi::CallbackInfo& info) : Wrapped(info) {
    const Napi::Env env = info.Env();
    info.This().As<Napi::Object>().TypeTag(&kHubTag);
    auto share = std::make_unique<std::shared_ptr<Hub>>(hub);
    napi_threadsafe_function signal = nullptr;
    if (napi_create_threadsafe_function(env, info[0], nullptr, Napi::String::New(env, "daqio.stream"), 0, 1,
                                        share.get(), onFinalize, nullptr, onRing, &signal) != napi_ok) {
      throw Napi::Error::New(env);
    }
    static_cast<void>(share.release());
    hub->setSignal(signal);
    hub->keepProcessAlive(env, false);
  }

  const std::shared_ptr<Hub> hub = std::make_shared<Hub>();

 private:
  static void onRing(napi_env env, napi_value callback, void*, void* data) {
    napi_value id = nullptr;
    if (!env || napi_create_uint32(env, static_cast<uint32_t>(reinterpret_cast<uintptr_t>(data)), &id) != napi_ok)
      return;
    // The call fails only if JavaScript's thread is being terminated.
    napi_call_function(env, callback, callback, 1, &id, nullptr);
  }

  static void onFinalize(napi_env, void* data, void*) {
    const std::unique_ptr<std::shared_ptr<Hub>> share(static_cast<std::shared_ptr<Hub>*>(data));
    (*share)->setSignal(nullptr);
  }

  Napi::Value keepProcessAlive(const Napi::CallbackInfo& info) {
    hub->keepProcessAlive(info.Env(), info[0].ToBoolean());
    return {};
  }

  Napi::Value setLevels(const Napi::CallbackInfo& info) {
    const auto prefixes = info[1].As<Napi::Array>(), levels = info[2].As<Napi::Array>();
    std::vector<stream::LogLevels::Filter> filters;
    for (uint32_t i = 0; i < prefixes.Length(); i++) {
      filters.push_back({prefixes.Get(i).As<Napi::String>(), levels.Get(i).As<Napi::Number>().Int32Value()});
    }
    hub->levels->set(info[0].As<Napi::Number>().Int32Value(), std::move(filters));
    return {};
  }
};

Napi::Object lend(Napi::Env env, const stream::Parcel& parcel) {
  using Share = std::shared_ptr<uint8_t[]>;
  const auto giveBack = [](Napi::Env, uint8_t*, Share* share) { delete share; };
  auto buffer =
      Napi::Buffer<uint8_t>::NewOrCopy(env, parcel.memory.get(), parcel.size, giveBack, new Share(parcel.memory));
  if (buffer.Data() == parcel.memory.get()) buffer.Set("isNativeMemory", true);
  return buffer;
}

}  // namespace

std::shared_ptr<Hub> Hub::of(Napi::Value object) { return unwrap<HubHandle>(object, kHubTag).hub; }

void Hub::ring(uint32_t id) {
  const std::lock_guard lock(mutex_);
  if (!signal_) return;
  void* data = reinterpret_cast<void*>(uintptr_t{id});
  if (napi_call_threadsafe_function(signal_, data, napi_tsfn_nonblocking) == napi_closing) signal_ = nullptr;
}

void Hub::setSignal(napi_threadsafe_function signal) {
  const std::lock_guard lock(mutex_);
  signal_ = signal;
}

void Hub::keepProcessAlive(Napi::Env env, bool isWanted) {
  const std::lock_guard lock(mutex_);
  if (signal_) (isWanted ? napi_ref_threadsafe_function : napi_unref_threadsafe_function)(env, signal_);
}

Napi::Value toJs(Napi::Env env, stream::Parcel parcel, bool mayLend) {
  if (parcel.size == 0) return env.Undefined();
  Napi::Object bytes = !mayLend || parcel.size < kLentBytes
                           ? Napi::Buffer<uint8_t>::Copy(env, parcel.memory.get(), parcel.size)
                           : lend(env, parcel);
  if (parcel.problem) bytes.Set("problem", toJsError(env, parcel.problem));
  return bytes;
}

void initStreamHub(Napi::Env env, Napi::Object exports) { exports.Set("StreamHub", HubHandle::define(env)); }

}  // namespace daqio::addon
