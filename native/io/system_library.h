#pragma once

#include <initializer_list>
#include <string>

namespace daqio::io {

// A shared library of the system that is loaded on first use, so that daqio builds and runs without it. It is never
// unloaded.
class SystemLibrary {
 public:
  struct Description {
    const char* format;                        // what it reads
    const char* variable;                      // the environment variable that may give its path
    std::initializer_list<const char*> names;  // tried in order if that variable is not set
    const char* packages;                      // what to install
  };

  // This and find() throw a SystemError that names `inputPath`, the file that needs the library.
  SystemLibrary(const Description& description, const std::string& inputPath);

  template <class Function>
  void find(const char* name, Function*& function) const {
    function = reinterpret_cast<Function*>(symbol(name));
  }

 private:
  void* symbol(const char* name) const;
  [[noreturn]] void refuse() const;

  std::string inputPath_, advice_;
  void* handle_ = nullptr;
};

}  // namespace daqio::io
