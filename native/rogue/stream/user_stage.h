#pragma once

#include "include/daqio/stage_abi.h"
#include "rogue/stream/master.h"

namespace daqio::stream {

// A user's own stage, behind the C interface of stage_abi.h. It is called by one thread at a time.
class UserStage final : public Stage {
 public:
  // The table of a shared library, which stays loaded for good.
  static const daqio_stage_api& load(const std::string& path);

  UserStage(const daqio_stage_api& api, std::string name, const std::string& options);
  ~UserStage() override { api_.destroy(stage_); }

  // The stage's answer to `request`. It may send frames meanwhile.
  std::string command(const std::string& request, Delivery& delivery);

 private:
  class Call;

  void process(const Frame& frame, Delivery& delivery) override;

  const daqio_stage_api& api_;
  const std::string name_;
  std::mutex mutex_;
  void* stage_ = nullptr;
};

}  // namespace daqio::stream
