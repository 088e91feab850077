#pragma once

#include <napi.h>

#include <mutex>

#include "rogue/stream/delivery.h"

namespace daqio::addon {

// What the graphs of one JavaScript thread share. Nodes own it too, since Node finalizes objects in any order.
class Hub {
 public:
  // The hub of JavaScript's StreamHub object.
  static std::shared_ptr<Hub> of(Napi::Value object);

  // Tells JavaScript that the node `id` has a parcel to fetch. Any thread may call this.
  void ring(uint32_t id);
  void setSignal(napi_threadsafe_function signal);
  void keepProcessAlive(Napi::Env env, bool isWanted);

  const std::shared_ptr<stream::LogLevels> levels = std::make_shared<stream::LogLevels>();
  // The Delivery for frames that are sent on JavaScript's thread. One is enough, because no native stage calls back
  // into JavaScript.
  stream::Delivery delivery{*levels};

 private:
  std::mutex mutex_;
  napi_threadsafe_function signal_ = nullptr;
};

// A Buffer of the parcel's entries, with its error as the property `problem`. An empty parcel gives undefined. Memory
// that is lent to JavaScript returns only when the event loop runs, so a parcel that a synchronous loop can ask for
// again and again must be copied instead.
Napi::Value toJs(Napi::Env env, stream::Parcel parcel, bool mayLend);

// The C++ object behind `value`, which must carry `tag`.
template <class T>
T& unwrap(Napi::Value value, const napi_type_tag& tag) {
  if (!value.IsObject() || !value.As<Napi::Object>().CheckTypeTag(&tag)) {
    throw std::invalid_argument("expected a part of a stream graph");
  }
  return *T::Unwrap(value.As<Napi::Object>());
}

}  // namespace daqio::addon
