#include "io/system_library.h"

#include <dlfcn.h>

#include <cerrno>
#include <cstdlib>

#include "io/error.h"

namespace daqio::io {

SystemLibrary::SystemLibrary(const Description& description, const std::string& inputPath)
    : inputPath_(inputPath),
      advice_(std::string("reading ") + description.format +
              " data needs a library that could not be loaded; install " + description.packages + ", or set " +
              description.variable + " to the library's path") {
  if (const char* chosen = std::getenv(description.variable); chosen && *chosen) {
    handle_ = dlopen(chosen, RTLD_NOW | RTLD_LOCAL);
  } else {
    for (const char* name : description.names) {
      if (!handle_) handle_ = dlopen(name, RTLD_NOW | RTLD_LOCAL);
    }
  }
  if (!handle_) refuse();
}

void* SystemLibrary::symbol(const char* name) const {
  void* address = dlsym(handle_, name);
  if (!address) refuse();
  return address;
}

void SystemLibrary::refuse() const {
  const char* reason = dlerror();
  throw SystemError(ENOTSUP, "dlopen", inputPath_, reason ? advice_ + " (" + reason + ")" : advice_);
}

}  // namespace daqio::io
