#include "io/identify.h"

#include <algorithm>
#include <string_view>

namespace daqio::io {
namespace {

using namespace std::string_view_literals;

struct Signature {
  size_t offset;
  std::string_view magic;
  Content content;
  const char* description;
};

constexpr Signature kSignatures[] = {
    {0, "\xff\x35\x65\xc4"sv, Content::Fcio, "an FCIO file"},
    {8, "<?xml"sv, Content::Orca, "an ORCA file"},
    {0, "\x89HDF\r\n"sv, Content::Foreign, "an HDF5 file"},
    {0, "root\0"sv, Content::Foreign, "a ROOT file"},
    {0, "ARROW1"sv, Content::Foreign, "an Arrow file"},
    {0, "PAR1"sv, Content::Foreign, "a Parquet file"},
    {0, "\x93NUMPY"sv, Content::Foreign, "a NumPy file"},
    {0, "SIMPLE  ="sv, Content::Foreign, "a FITS file"},
    {0, "PK\x03\x04"sv, Content::Foreign, "a zip archive"},
    {0, "\xfd\x37zXZ\0"sv, Content::Foreign, "xz data"},
    {4, "1AY&SY"sv, Content::Foreign, "bzip2 data"},
    {0, "\x28\xb5\x2f\xfd"sv, Content::Foreign, "zstd data"},
    {0, "\x89PNG\r\n"sv, Content::Foreign, "a PNG image"},
    {0, "%PDF-"sv, Content::Foreign, "a PDF document"},
    {0, "\177ELF"sv, Content::Foreign, "a program"},
    {0, "version https://git-lfs"sv, Content::Foreign, "a Git LFS pointer; fetch the data with git lfs pull"},
};

}  // namespace

Identity identify(Bytes start) {
  if (start.empty()) return {Content::Unmarked, "an empty file"};
  start = start.first(std::min(start.size(), kIdentifyBytes));
  const std::string_view text(reinterpret_cast<const char*>(start.data()), start.size());
  for (const Signature& signature : kSignatures) {
    if (text.size() > signature.offset && text.substr(signature.offset).starts_with(signature.magic)) {
      return {signature.content, signature.description};
    }
  }
  const auto isText = [](uint8_t byte) { return byte >= 0x20 || byte == '\n' || byte == '\r' || byte == '\t'; };
  const auto isAscii = [](uint8_t byte) { return byte < 0x7f; };
  const auto asciiCount = static_cast<size_t>(std::count_if(start.begin(), start.end(), isAscii));
  if (start.size() >= 4 && std::all_of(start.begin(), start.end(), isText) && 4 * asciiCount >= 3 * start.size()) {
    return {Content::Foreign, "text"};
  }
  if (text.starts_with("\x1f\x8b\x08")) return {Content::Unmarked, "gzip data that is damaged or was not decompressed"};
  if (text.find_first_not_of('\0') == text.npos) return {Content::Unmarked, "zeros"};
  return {Content::Unmarked, "a Rogue file or other binary data"};
}

}  // namespace daqio::io
