#pragma once

#include <array>

#include "fcio/format.h"

namespace daqio::capi {

// The bytes that start a stream of the named protocol.
constexpr std::array<uint8_t, fcio::kProtocolHeaderBytes> protocolHeader(std::string_view name) {
  std::array<uint8_t, fcio::kProtocolHeaderBytes> header{};
  for (size_t i = 0; i < 4; i++) header[i] = static_cast<uint8_t>(fcio::kProtocolWord >> 8 * i);
  for (size_t i = 0; i < name.size() && 4 + i < header.size(); i++) header[4 + i] = static_cast<uint8_t>(name[i]);
  return header;
}

}  // namespace daqio::capi
