#pragma once

#include <napi.h>

#include <exception>
#include <stdexcept>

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

  // `object` must be of this class.
  static T& of(Napi::Value object) {
    void* wrapped = nullptr;
    if (napi_unwrap(object.Env(), object, &wrapped) != napi_ok) throw std::logic_error("it has been closed");
    return *static_cast<T*>(wrapped);
  }

  static void destroy(Napi::Value object) {
    void* wrapped = nullptr;
    if (napi_remove_wrap(object.Env(), object, &wrapped) == napi_ok) delete static_cast<T*>(wrapped);
  }

 protected:
  template <auto Method>
  static Napi::ClassPropertyDescriptor<T> method(const char* name) {
    return describe(name, &call<Method>);
  }

  // A method that destroys the object, so none of its others may call back into JavaScript. A finalizer would not run
  // inside a synchronous loop, and 100,000 closed readers would pile up.
  static Napi::ClassPropertyDescriptor<T> destructor(const char* name) { return describe(name, &callDestroy); }

 private:
  static Napi::ClassPropertyDescriptor<T> describe(const char* name, napi_callback callback) {
    return napi_property_descriptor{name, nullptr, callback, nullptr, nullptr, nullptr, napi_default, nullptr};
  }

  template <auto Method>
  static napi_value call(napi_env env, napi_callback_info arguments) {
    try {
      const Napi::CallbackInfo info(env, arguments);
      return guard(env, [&] { return (of(info.This()).*Method)(info); });
    } catch (const Napi::Error& error) {
      error.ThrowAsJavaScriptException();
      return nullptr;
    }
  }

  static napi_value callDestroy(napi_env env, napi_callback_info arguments) {
    napi_value object = nullptr;
    if (napi_get_cb_info(env, arguments, nullptr, nullptr, &object, nullptr) == napi_ok) destroy({env, object});
    return nullptr;
  }
};

void initErrors(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
