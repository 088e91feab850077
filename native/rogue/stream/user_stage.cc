#include "rogue/stream/user_stage.h"

#include <dlfcn.h>

#include <stdexcept>

#include "rogue/record.h"

namespace daqio::stream {

// One call into the stage. What it sends is passed on afterwards, so that no lock is held downstream and no exception
// ever crosses the C interface.
class UserStage::Call {
 public:
  Call(UserStage& stage, Delivery* delivery, Bytes input = {}) : stage_(stage), delivery_(delivery), input_(input) {}

  std::string finish() {
    for (const Frame& frame : sent_) stage_.sendFrame(frame, *delivery_);
    if (failure_) std::rethrow_exception(failure_);
    return std::move(answer_);
  }

  const daqio_host host{
      this,
      [](void* call, const daqio_frame* frame) { guarded(call, [&](Call& self) { self.keep(*frame); }); },
      [](void* call, const char* text, size_t size) {
        guarded(call, [&](Call& self) { self.answer_.assign(text, size); });
      },
      [](void* call, const char* message) {
        guarded(call, [&](Call& self) { throw std::runtime_error(self.stage_.name_ + ": " + message); });
      },
  };

 private:
  template <class Work>
  static void guarded(void* call, Work work) noexcept {
    Call& self = *static_cast<Call*>(call);
    try {
      work(self);
    } catch (...) {
      if (!self.failure_) self.failure_ = std::current_exception();
    }
  }

  void keep(const daqio_frame& frame) {
    if (!delivery_) throw std::logic_error(stage_.name_ + ": a stage cannot send while it is being made");
    if (frame.size > rogue::kMaxPayloadBytes) throw std::out_of_range(stage_.name_ + ": it sent more than 1 GiB");
    const Bytes bytes(frame.data, frame.size);
    const size_t at = reinterpret_cast<uintptr_t>(frame.data) - reinterpret_cast<uintptr_t>(input_.data());
    const bool isOfInput = at <= input_.size() && frame.size <= input_.size() - at;
    Frame kept = isOfInput ? Frame(bytes) : stage_.reqFrame(frame.size, *delivery_);
    if (!isOfInput) kept.append(bytes);
    kept.meta = {frame.flags, frame.error, frame.channel};
    sent_.push_back(std::move(kept));
  }

  UserStage& stage_;
  Delivery* delivery_;
  Bytes input_;
  std::vector<Frame> sent_;
  std::string answer_;
  std::exception_ptr failure_;
};

const daqio_stage_api& UserStage::load(const std::string& path) {
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (!library) throw std::runtime_error("could not load the stage " + path + ": " + dlerror());
  const auto entry = reinterpret_cast<decltype(&daqio_stage_entry)>(dlsym(library, "daqio_stage_entry"));
  if (!entry) throw std::runtime_error(path + " is no daqio stage: its source needs DAQIO_STAGE(YourClass)");
  const daqio_stage_api& api = *entry();
  if (api.version != DAQIO_STAGE_VERSION) {
    throw std::runtime_error(path + " was built for version " + std::to_string(api.version) +
                             " of the stage interface, and this is " + std::to_string(DAQIO_STAGE_VERSION) +
                             ": build it again");
  }
  return api;
}

UserStage::UserStage(const daqio_stage_api& api, std::string name, const std::string& options)
    : api_(api), name_(std::move(name)) {
  Call call(*this, nullptr);
  stage_ = api.create(options.data(), options.size(), &call.host);
  try {
    call.finish();
  } catch (...) {
    if (stage_) api.destroy(stage_);
    throw;
  }
}

void UserStage::process(const Frame& frame, Delivery& delivery) {
  std::vector<uint8_t> spare;
  const Bytes payload = frame.contiguous(spare);
  const daqio_frame view{payload.data(), payload.size(), frame.meta.flags, frame.meta.error, frame.meta.channel};
  Call call(*this, &delivery, payload);
  {
    const std::lock_guard lock(mutex_);
    api_.accept(stage_, &view, &call.host);
  }
  call.finish();
}

std::string UserStage::command(const std::string& request, Delivery& delivery) {
  Call call(*this, &delivery);
  {
    const std::lock_guard lock(mutex_);
    api_.command(stage_, request.data(), request.size(), &call.host);
  }
  return call.finish();
}

}  // namespace daqio::stream
