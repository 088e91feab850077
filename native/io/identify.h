#pragma once

#include <string>

#include "io/bytes.h"

namespace daqio::io {

enum class Content { Fcio, Orca, Foreign, Unmarked };

struct Identity {
  Content content;          // Unmarked: binary data with no magic number that we know, as a Rogue file is
  std::string description;  // The words that complete "it looks like …".
};

// Enough of a file's start for identify().
constexpr size_t kIdentifyBytes = 64;

Identity identify(Bytes start);

}  // namespace daqio::io
