#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

namespace daqio::stream {

enum class Level : uint8_t { Debug = 10, Info = 20, Warning = 30, Error = 40, Critical = 50 };

// Which messages are wanted. Any thread may ask.
class LogLevels {
 public:
  struct Filter {
    std::string prefix;
    int level;
  };

  // Each filter lowers `general` for the loggers whose name starts with its prefix.
  void set(int general, std::vector<Filter> filters) {
    const std::lock_guard lock(mutex_);
    filters_ = std::move(filters);
    filters_.push_back({"", general});
    lowest_ = std::ranges::min_element(filters_, {}, &Filter::level)->level;
  }

  bool isEnabled(std::string_view name, Level level) const {
    const int value = static_cast<int>(level);
    if (value < lowest_.load(std::memory_order_relaxed)) return false;
    const std::lock_guard lock(mutex_);
    return std::ranges::any_of(filters_,
                               [&](const Filter& f) { return value >= f.level && name.starts_with(f.prefix); });
  }

 private:
  mutable std::mutex mutex_;
  std::atomic<int> lowest_ = static_cast<int>(Level::Error);
  std::vector<Filter> filters_{{"", lowest_}};
};

}  // namespace daqio::stream
