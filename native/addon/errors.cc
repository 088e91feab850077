#include "addon/errors.h"

#include <new>
#include <system_error>

namespace daqio::addon {
namespace {

// The addon's instance data: one for the main thread and one for each worker.
struct ErrorFactory {
  Napi::FunctionReference create;
};

Napi::Object describe(Napi::Env env, const char* kind, const char* message) {
  Napi::Object details = Napi::Object::New(env);
  details.Set("kind", kind);
  details.Set("message", message);
  return details;
}

Napi::Value create(Napi::Env env, Napi::Object details) {
  const Napi::FunctionReference& factory = env.GetInstanceData<ErrorFactory>()->create;
  return factory.IsEmpty() ? Napi::Value(details) : factory.Call({details});
}

Napi::Value setErrorFactory(const Napi::CallbackInfo& info) {
  info.Env().GetInstanceData<ErrorFactory>()->create = Napi::Persistent(info[0].As<Napi::Function>());
  return {};
}

Napi::Value describeErrno(const Napi::CallbackInfo& info) {
  return Napi::String::New(info.Env(), std::generic_category().message(info[0].As<Napi::Number>().Int32Value()));
}

}  // namespace

Napi::Value toJsError(Napi::Env env, const DataError& error) {
  Napi::Object details = describe(env, "data", error.cause.c_str());
  details.Set("code", error.code());
  details.Set("path", error.path);
  details.Set("offset", static_cast<double>(error.offset));
  details.Set("lostBytes", static_cast<double>(error.lostBytes));
  return create(env, details);
}

Napi::Value toJsError(Napi::Env env, const std::exception_ptr& exception) {
  try {
    std::rethrow_exception(exception);
  } catch (const Napi::Error& error) {
    return error.Value();
  } catch (const DataError& error) {
    return toJsError(env, error);
  } catch (const SystemError& error) {
    Napi::Object details = describe(env, "system", error.what());
    details.Set("errno", -error.number);
    details.Set("syscall", error.call);
    details.Set("path", error.path);
    return create(env, details);
  } catch (const Cancelled& error) {
    return create(env, describe(env, "cancelled", error.what()));
  } catch (const std::invalid_argument& error) {
    return Napi::TypeError::New(env, error.what()).Value();
  } catch (const std::out_of_range& error) {
    return Napi::RangeError::New(env, error.what()).Value();
  } catch (const std::bad_alloc&) {
    return Napi::RangeError::New(env, "out of memory").Value();
  } catch (const std::exception& error) {
    return Napi::Error::New(env, error.what()).Value();
  } catch (...) {
    return Napi::Error::New(env, "unknown failure in native code").Value();
  }
}

void initErrors(Napi::Env env, Napi::Object exports) {
  env.SetInstanceData(new ErrorFactory);
  exports.Set("setErrorFactory", Napi::Function::New<setErrorFactory>(env));
  exports.Set("describeErrno", Napi::Function::New<guarded<describeErrno>>(env));
}

}  // namespace daqio::addon
