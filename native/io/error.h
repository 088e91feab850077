#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace daqio {

// The kinds of bad data, which are the ERR_DAQ_ codes.
enum class Fault { Format, Corrupt, Limit, Truncated };

// Bad data: JavaScript's DaqError. what() names the path and the offset.
class DataError : public std::runtime_error {
 public:
  // `offset` is where the faulty record starts; `lostBytes` counts from there to where reading went on or ended.
  DataError(Fault fault, std::string path, uint64_t offset, std::string cause, uint64_t lostBytes = 0);

  const char* code() const;

  Fault fault;
  std::string path;
  uint64_t offset;
  std::string cause;
  uint64_t lostBytes;
};

// A failed system call, with its errno.
class SystemError : public std::runtime_error {
 public:
  SystemError(int number, std::string call, std::string path, const std::string& detail = {});

  int number;
  std::string call;
  std::string path;
};

// A wait was ended by its cancel flag.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("the operation was cancelled") {}
};

// Misuse is std::invalid_argument (a TypeError), std::out_of_range (a RangeError) or std::logic_error.

}  // namespace daqio
