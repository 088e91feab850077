#pragma once

#include <napi.h>

#include <exception>

#include "io/error.h"

namespace daqio::addon {

// The JavaScript error for any C++ exception.
Napi::Value toJsError(Napi::Env env, const std::exception_ptr& exception);
Napi::Value toJsError(Napi::Env env, const DataError& error);

// Runs `body`, and turns what it throws into a JavaScript exception. Every entry into the addon goes through here.
template <class Body>
auto guard(Napi::Env env, Body&& body) {
  try {
    return body();
  } catch (const Napi::Error&) {
    throw;
  } catch (...) {
    throw Napi::Error(env, toJsError(env, std::current_exception()));
  }
}

// A free function under guard(), for Napi::Function::New.
template <Napi::Value (*Function)(const Napi::CallbackInfo&)>
Napi::Value guarded(const Napi::CallbackInfo& info) {
  return guard(info.Env(), [&] { return Function(info); });
}

// An ObjectWrap whose methods, listed with method<&T::name>("name"), run under guard().
template <class T>
class Wrapped : public Napi::ObjectWrap<T> {
 public:
  using Napi::ObjectWrap<T>::ObjectWrap;

 protected:
  template <Napi::Value (T::*Method)(const Napi::CallbackInfo&)>
  static Napi::ClassPropertyDescriptor<T> method(const char* name) {
    return Napi::ObjectWrap<T>::InstanceMethod(name, &Wrapped::template call<Method>);
  }

 private:
  template <Napi::Value (T::*Method)(const Napi::CallbackInfo&)>
  Napi::Value call(const Napi::CallbackInfo& info) {
    return guard(info.Env(), [&] { return (static_cast<T*>(this)->*Method)(info); });
  }
};

void initErrors(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
