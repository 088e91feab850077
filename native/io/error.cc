#include "io/error.h"

#include <system_error>
#include <utility>

namespace daqio {

DataError::DataError(Fault fault, std::string path, uint64_t offset, std::string cause, uint64_t lostBytes)
    : std::runtime_error(path + ": at byte " + std::to_string(offset) + ": " + cause),
      fault(fault),
      path(std::move(path)),
      offset(offset),
      cause(std::move(cause)),
      lostBytes(lostBytes) {}

const char* DataError::code() const {
  switch (fault) {
    case Fault::Format:
      return "ERR_DAQ_FORMAT";
    case Fault::Limit:
      return "ERR_DAQ_LIMIT";
    case Fault::Truncated:
      return "ERR_DAQ_TRUNCATED";
    case Fault::Corrupt:
      break;
  }
  return "ERR_DAQ_CORRUPT";
}

SystemError::SystemError(int number, std::string call, std::string path, const std::string& detail)
    : std::runtime_error(path + ": " + (detail.empty() ? std::generic_category().message(number) : detail)),
      number(number),
      call(std::move(call)),
      path(std::move(path)) {}

}  // namespace daqio
