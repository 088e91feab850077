#pragma once

#include "io/window.h"

namespace daqio::capi {

// The FCIO in an ORCA file's packets, as one plain stream. A C program has room for one Config, so wherever the file
// changes from one of its streams to another, that stream's Config comes again.
std::unique_ptr<io::Source> orcaSource(std::unique_ptr<io::Window> file);

}  // namespace daqio::capi
