// The files of a split run are NAME.1, NAME.2 and so on, each perhaps compressed afterwards to NAME.1.gz or NAME.1.zst.
#pragma once

#include <string>
#include <vector>

namespace daqio::rogue {

// The name that a writer gives to a segment, counted from 1.
std::string segmentName(const std::string& name, size_t number);

// The path of segment `number` of the run that `first` starts, whether it exists or not. Empty if `first` is not
// named as a first segment.
std::string laterSegment(const std::string& first, size_t number);

// `first`, and the segments that follow it up to the first that is missing.
std::vector<std::string> listSegments(const std::string& first);

}  // namespace daqio::rogue
