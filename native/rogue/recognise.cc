#include "rogue/recognise.h"

#include "io/identify.h"

namespace daqio::rogue {
namespace {

// These limits tell a real header from random bytes. Three of four random words exceed the format's size limit. Of the
// others, few give a payload this small or an error field of 0.
constexpr uint32_t kOrdinaryPayloadBytes = 1 << 20;

// A Rogue file whose first payload is XML looks like an ORCA file. Only ORCA has two matching lengths before the XML:
// that of the packet in words, and that of the text in bytes.
bool hasOrcaLengths(Bytes start) {
  const uint64_t words = load<uint32_t>(start.data()), textBytes = load<uint32_t>(start.data() + 4);
  return 4 * words >= textBytes + 8 && 4 * words <= textBytes + 16;
}

}  // namespace

bool isOtherFormat(Bytes start) {
  const io::Content content = io::identify(start).content;
  return content == io::Content::Orca ? hasOrcaLengths(start) : content != io::Content::Unmarked;
}

bool mayBeRogue(Bytes start) {
  return !isOtherFormat(start) && (start.size() < kHeaderBytes || decodeHeader(start.data()).isValid());
}

bool mayBeCutRogue(Bytes start) {
  if (!mayBeRogue(start)) return false;
  if (start.size() < kHeaderBytes) return true;
  const Header header = decodeHeader(start.data());
  return header.size <= kOrdinaryPayloadBytes || header.error == 0;
}

DataError formatError(const std::string& path, Bytes start) {
  const io::Identity identity = io::identify(start);
  const bool isAnonymous = identity.description.find("Rogue") != std::string::npos;
  return {Fault::Format, path, 0,
          "not a Rogue file: it looks like " +
              (isAnonymous ? "binary data of another kind, with no plausible record header" : identity.description)};
}

DataError truncationError(const std::string& path, uint64_t offset, uint64_t recordBytes, uint64_t bytesLeft) {
  const std::string whole =
      recordBytes == 0 ? "a record's header" : "a record of " + std::to_string(recordBytes) + " bytes";
  return {Fault::Truncated, path, offset,
          "the input ends inside " + whole + "; " + std::to_string(bytesLeft) + " bytes are left unread", bytesLeft};
}

}  // namespace daqio::rogue
