// A stream stage in C++17 or later: derive from daqio::user::Stage, and name the class with DAQIO_STAGE.
// All of this is in the header, so there is nothing to link with.
#pragma once

#include <cstring>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "stage_abi.h"

namespace daqio::user {

// A view of a payload, with its `flags`, `error` and `channel`. One that is accepted is valid during that call.
struct Frame : daqio_frame {
  Frame(const daqio_frame& frame) : daqio_frame(frame) {}
  Frame(const void* payload, size_t bytes) : daqio_frame{static_cast<const uint8_t*>(payload), bytes, 0, 0, 0} {}

  const uint8_t* begin() const { return data; }
  const uint8_t* end() const { return data + size; }

  // The value at a byte offset, whatever its alignment.
  template <class T>
  T read(size_t offset) const {
    if (offset > size || sizeof(T) > size - offset) throw std::out_of_range("a read passes the end of the frame");
    T value;
    std::memcpy(&value, data + offset, sizeof value);
    return value;
  }
};

// Calls never overlap, so a stage needs no lock. What one throws reaches JavaScript as an Error.
// A constructor that takes a std::string gets the options of `new NativeStage(path, options)`.
class Stage {
 public:
  virtual ~Stage() = default;

  virtual void acceptFrame(const Frame& frame) = 0;
  // Answers NativeStage.command(request).
  virtual std::string command(const std::string& request) {
    throw std::invalid_argument("this stage has no command '" + request + "'");
  }

  template <class T>
  static const daqio_stage_api* api() {
    static const daqio_stage_api table{
        DAQIO_STAGE_VERSION,
        [](const char* options, size_t size, const daqio_host* host) -> void* {
          Stage* stage = nullptr;
          guarded(host, [&] { stage = make<T>(std::string(options, size)); });
          return stage;
        },
        [](void* stage) { delete static_cast<Stage*>(stage); },
        [](void* stage, const daqio_frame* frame, const daqio_host* host) {
          during(stage, host, [&](Stage& self) { self.acceptFrame(*frame); });
        },
        [](void* stage, const char* request, size_t size, const daqio_host* host) {
          during(stage, host, [&](Stage& self) {
            const std::string answer = self.command(std::string(request, size));
            host->answer(host->call, answer.data(), answer.size());
          });
        },
    };
    return &table;
  }

 protected:
  // Sends to this stage's slaves, from acceptFrame or command. The payload may be reused as soon as it returns.
  void sendFrame(const Frame& frame) const {
    if (!host_) throw std::logic_error("sendFrame may be called only during acceptFrame or command");
    host_->send(host_->call, &frame);
  }

 private:
  template <class T>
  static Stage* make([[maybe_unused]] const std::string& options) {
    if constexpr (std::is_constructible_v<T, const std::string&>) {
      return new T(options);
    } else {
      return new T();
    }
  }

  template <class Work>
  static void guarded(const daqio_host* host, Work work) noexcept {
    try {
      work();
    } catch (const std::exception& error) {
      host->fail(host->call, error.what());
    } catch (...) {
      host->fail(host->call, "it threw something that is no std::exception");
    }
  }

  template <class Work>
  static void during(void* stage, const daqio_host* host, Work work) noexcept {
    Stage& self = *static_cast<Stage*>(stage);
    self.host_ = host;
    guarded(host, [&] { work(self); });
    self.host_ = nullptr;
  }

  const daqio_host* host_ = nullptr;
};

}  // namespace daqio::user

// Once in a library, at file scope.
#define DAQIO_STAGE(Class) \
  extern "C" const daqio_stage_api* daqio_stage_entry() { return daqio::user::Stage::api<Class>(); }
