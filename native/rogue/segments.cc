#include "rogue/segments.h"

#include <unistd.h>

#include <cerrno>

namespace daqio::rogue {
namespace {

constexpr const char* kEndings[] = {"", ".gz", ".zst"};

// A file that exists but cannot be accessed counts as present, so that opening it reports the reason.
bool isThere(const std::string& path) { return access(path.c_str(), F_OK) == 0 || errno == EIO || errno == ELOOP; }

}  // namespace

std::string segmentName(const std::string& name, size_t number) { return name + "." + std::to_string(number); }

std::string laterSegment(const std::string& first, size_t number) {
  for (const std::string ending : kEndings) {
    if (!first.ends_with(".1" + ending)) continue;
    const std::string run = first.substr(0, first.size() - ending.size() - 2), name = segmentName(run, number);
    if (isThere(name + ending)) return name + ending;
    // Some segments of a run may be compressed and others not. But files with another ending that have a first segment
    // of their own may belong to another run.
    for (const char* other : kEndings) {
      if (isThere(name + other) && !isThere(segmentName(run, 1) + other)) return name + other;
    }
    return name + ending;
  }
  return {};
}

std::vector<std::string> listSegments(const std::string& first) {
  std::vector<std::string> paths{first};
  for (;;) {
    std::string next = laterSegment(first, paths.size() + 1);
    if (next.empty() || !isThere(next)) return paths;
    paths.push_back(std::move(next));
  }
}

}  // namespace daqio::rogue
