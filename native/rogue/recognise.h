// A Rogue file has no magic number, so it is recognised by ruling out other formats. `start` is a source's first bytes.
#pragma once

#include <optional>
#include <string>

#include "io/bytes.h"
#include "io/error.h"
#include "io/window.h"
#include "rogue/record.h"

namespace daqio::rogue {

// Whether the window's source has the current or the legacy framing, or nothing at a timeout. It consumes nothing, and
// gives the current framing for input that is neither. With `recovers` it also looks past a damaged start.
std::optional<Framing> recogniseFraming(io::Window& window, bool recovers, io::Wait wait);

// The input has the marks of some other format.
bool isOtherFormat(Bytes start);

// The input is no other format, and its first header, if whole, is valid.
bool mayBeRogue(Bytes start);

// The same for input that ends inside its first record, where that header is the only evidence.
bool mayBeCutRogue(Bytes start);

// ERR_DAQ_FORMAT, with what the input looks like instead.
DataError formatError(const std::string& path, Bytes start);

// ERR_DAQ_TRUNCATED. `recordBytes` is 0 where not even the header is whole.
DataError truncationError(const std::string& path, uint64_t offset, uint64_t recordBytes, uint64_t bytesLeft);

}  // namespace daqio::rogue
