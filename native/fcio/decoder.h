#pragma once

#include "fcio/recovery.h"
#include "io/gaps.h"

namespace daqio::fcio {

struct DecoderOptions {
  ParserOptions parser;
  bool recovers = false;
};

// A Parser that knows where it is in which file, so that its errors can say so, and that recovers if asked to.
// Like Parser it reads nothing, and is a value.
class Decoder {
 public:
  Decoder(std::string name, DecoderOptions options)
      : name_(std::make_shared<const std::string>(std::move(name))),
        parser_(options.parser),
        recovers_(options.recovers) {}

  // Gives the record that starts `input`, and moves past it. False, with need() set, if more bytes are needed.
  // Throws DataError, and then stays where it is. With a FileInput it does not recover.
  template <class Input>
  bool next(Input& input, Ending ending, Record& record) {
    try {
      if constexpr (std::is_same_v<Input, HeldInput>) {
        if (recovers_) [[unlikely]]
          return nextRecovering(input, ending, record);
      }
      if (!parser_.parse(input, ending, record, need_)) {
        if constexpr (std::is_same_v<Input, HeldInput>) {
          if (ending == Ending::End && offset_ > 0) refuseFalseEnd(parser_, {input.at(0, 0), input.size()});
        }
        return false;
      }
      if (record.endsOddly && isKnown(record.tag)) [[unlikely]] {
        // The result must not depend on where a read happened to end, so the bytes after the record are needed first.
        need_ = {record.size + Parser::kMarkBytes, true};
        if (ending == Ending::More && input.size() < need_.bytes) return false;
        const auto size = static_cast<uint32_t>(std::min(input.size(), need_.bytes));
        refuseSwallowed(parser_, {input.at(0, size), size}, record);
      }
      parser_.advance(input, record);
    } catch (const Problem& problem) {
      refuse(problem);
    }
    offset_ += record.size;
    return true;
  }

  const Need& need() const { return need_; }
  const Parser& parser() const { return parser_; }
  const std::string& name() const { return *name_; }
  bool recovers() const { return recovers_; }
  // Where the next record starts.
  uint64_t offset() const { return offset_; }

  // For recovery: a record that overlaps one of these ranges of damaged compressed data is lost.
  void avoid(std::shared_ptr<const io::Gaps> gaps) { gaps_ = std::move(gaps); }
  // After a kLost record: the whole range, if that record was its last piece.
  std::optional<DataError> lostRange() const;

  // Call this when the input has ended with `heldBytes` unparsed. Returns the truncation error, if those bytes are part
  // of a record. Throws if the input held no FCIO at all.
  std::optional<DataError> judgeEnd(uint64_t heldBytes, bool endedEarly) const;

  // Goes on after bytes that belong to no record, such as the padding of a memory block.
  void skip(uint64_t bytes) { offset_ += bytes; }
  // Continues at a mark (see marks.cc) somewhere else in the file.
  void jumpTo(uint64_t offset);
  // Whether a decoder that had jumped to here would give the same records.
  bool isAtMark(Bytes next) const;

 private:
  bool nextRecovering(HeldInput& input, Ending ending, Record& record);
  [[noreturn]] void refuse(const Problem& problem) const;

  std::shared_ptr<const std::string> name_;
  Parser parser_;
  bool recovers_;
  Recovery recovery_;
  std::shared_ptr<const io::Gaps> gaps_;
  uint64_t offset_ = 0, lostFrom_ = 0;
  Need need_;
};

}  // namespace daqio::fcio
