#pragma once

#include "fcio/parser.h"

namespace daqio::fcio {

enum class Verdict { Valid, Invalid, Unknown };

// Whether a complete, valid record starts at the mark at the start of `bytes`. In an ORCA file that is the first record
// of a packet. The verdict is Unknown, with `need` set, if more bytes are needed. Accepting a mark `insideRecord`
// discards the record around it, so the mark must then also belong to a known stream.
Verdict judgeMark(const Parser& parser, Bytes bytes, Ending ending, Need& need, bool insideRecord = false);

// Throws Problem if another record starts inside the one at the start of `bytes`. That happens where bytes are missing:
// the record takes in the start of the next one, whose remaining frames then look like unknown frames.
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

  // A lost range is given as several kLost records, so that little memory is needed. This is true until the range's
  // last piece has been given.
  bool isSearching() const { return isSearching_; }
  const Problem& problem() const { return problem_; }

 private:
  bool parseInStep(const Parser& parser, Bytes bytes, Ending ending, Record& record, Need& need);
  bool search(const Parser& parser, Bytes bytes, size_t from, Ending ending, Record& record, Need& need);

  bool isSearching_ = false;
  Problem problem_{};
};

}  // namespace daqio::fcio
