// A Rogue file has no magic number, so it is known by what it is not. `start` is a source's first bytes.
#pragma once

#include <string>

#include "io/bytes.h"
#include "io/error.h"

namespace daqio::rogue {

// It has the marks of some other format.
bool isOtherFormat(Bytes start);

// It is no other format, and its first header, if whole, is valid.
bool mayBeRogue(Bytes start);

// The same for input that ends inside its first record, where nothing but that header speaks for it.
bool mayBeCutRogue(Bytes start);

// ERR_DAQ_FORMAT, with what the input looks like instead.
DataError formatError(const std::string& path, Bytes start);

// ERR_DAQ_TRUNCATED. `recordBytes` is 0 where not even the header is whole.
DataError cutError(const std::string& path, uint64_t offset, uint64_t recordBytes, uint64_t bytesLeft);

}  // namespace daqio::rogue
