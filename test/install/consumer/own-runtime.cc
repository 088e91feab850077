// Linked beside count.c: a program's own C++ runtime must not clash with the one in libfcio.
#include <stdexcept>
#include <string>

const int parsed = [] {
  try {
    return std::stoi(std::string(100, 'x'));
  } catch (const std::invalid_argument&) {
    return 0;
  }
}();
