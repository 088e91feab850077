// This folder turns records into the chunks of HDF5 datasets, on all cores. JavaScript describes each kind of table
// with a Recipe, and hands over records in batches (chunk_writer.cc). For each batch the Store:
//
// 1. has RowMakers apply the recipes to the records, in parallel;
// 2. appends the rows to their tables, in the order of the input;
// 3. has Packers shuffle and compress the chunks that have filled, in parallel;
// 4. appends those to the ChunkFile and to their ChunkIndex, in the order in which they filled.
//
// So the file's bytes do not depend on the number of threads. lib/tasks/convert/hdf5 then writes the objects' headers.
#pragma once

#include <unordered_map>

#include "addon/chunks/chunk_index.h"
#include "addon/chunks/crew.h"
#include "addon/chunks/packer.h"
#include "addon/chunks/row_maker.h"

namespace daqio::addon::chunks {

// The datasets of one Group in one table. Their rows wait side by side, so that adding a row touches few cache lines
// even when there are thousands of tables.
struct GrowingGroup {
  const Group* group;
  ChunkFile* file;
  std::vector<ChunkIndex> indices;
  std::unique_ptr<uint8_t[]> waiting;
  uint64_t rows = 0;
};

struct Table {
  Table(const Recipe& recipe, ChunkFile& file);

  const Recipe* recipe;
  std::vector<GrowingGroup> groups;
};

struct Batch {
  struct Record {
    Table* table;
    size_t offset;
  };

  std::vector<Record> records;
  Arena bytes;
};

class Store {
 public:
  Store(size_t threads, const std::atomic<bool>* isCancelled);

  void add(const Batch& batch);
  // Stores the last chunks and the indices. Gives three numbers for each dataset: its rows, the rows of a chunk, and
  // the address of its index or -1.
  std::vector<double> finish(const std::vector<std::unique_ptr<Table>>& tables);

 private:
  struct FullChunk {
    GrowingGroup* owner;
    std::unique_ptr<uint8_t[]> rows;
    size_t rowCount;
  };
  struct PackTask {
    ChunkSource source;
    GrowingGroup* owner;
    size_t column, packer = 0;
    Packer::Packed packed{};
  };

  void appendRecord(Table& table, const RowMaker& maker, size_t& nextMade);
  void appendRows(GrowingGroup& growing, const uint8_t* rows, size_t count);
  void closeChunk(GrowingGroup& growing, size_t rowCount);
  void storeFullChunks();

  const std::atomic<bool>* isCancelled_;
  std::vector<RowMaker> makers_;
  std::vector<Packer> packers_;
  std::vector<FullChunk> full_;
  size_t fullBytes_ = 0;
  std::vector<PackTask> tasks_;
  // Memory for chunks, by size. Fresh pages cost more than filling them.
  std::unordered_map<size_t, std::vector<std::unique_ptr<uint8_t[]>>> spares_;
  Crew crew_;
};

}  // namespace daqio::addon::chunks
