#pragma once

#include "fcio/parser.h"

namespace daqio::fcio {

enum class Verdict { Valid, Invalid, Unknown };

// Whether a whole, valid record (or an FCIO packet's first one) stands at the mark that starts `bytes`. Unknown, with
// `need` set, if that takes more bytes. A mark `insideRecord` would cost that record, so its stream must be known too.
Verdict judgeMark(const Parser& parser, Bytes bytes, Ending ending, Need& need, bool insideRecord = false);

// Where bytes are missing, a record takes in the start of the next, whose other frames can pass for appended ones.
// Throws Problem if another starts inside the one that starts `bytes`.
void refuseSwallowed(const Parser& parser, Bytes bytes, const Record& record);

// `bytes` are the end of the input, and too few for the record that starts them. That is a truncated file, unless a
// whole record lies among them. Then a length is wrong, and this throws Problem.
void refuseFalseEnd(const Parser& parser, Bytes bytes);

// Parses as Parser does, but gives damaged ranges as kLost records and goes on at the next valid record.
class Recovery {
 public:
  bool parse(const Parser& parser, Bytes bytes, Ending ending, Record& record, Need& need);

  // Turns a record that parse() has just given into a kLost one of its first `size` bytes, and searches on from there.
  void drop(Record& record, uint32_t size);

  // A range comes as several kLost records, so that little is held. This tells of the latest whether it was the last.
  bool isSearching() const { return isSearching_; }
  const Problem& problem() const { return problem_; }

 private:
  bool parseInStep(const Parser& parser, Bytes bytes, Ending ending, Record& record, Need& need);
  bool search(const Parser& parser, Bytes bytes, size_t from, Ending ending, Record& record, Need& need);

  bool isSearching_ = false;
  Problem problem_{};
};

}  // namespace daqio::fcio
