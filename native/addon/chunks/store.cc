#include "addon/chunks/store.h"

#include <stdexcept>

#include "io/error.h"

namespace daqio::addon::chunks {
namespace {

// Several turns for each thread even out their work.
constexpr size_t kMakersPerThread = 4;
constexpr size_t kPackedBytesPerThread = 2 << 20;

// A dataset that ends within its first chunk gets smaller chunks.
ChunkGrid gridOf(const GrowingGroup& growing, const Column& column) {
  const size_t chunkRows =
      std::min<uint64_t>(growing.group->chunkRows, std::max<uint64_t>(growing.rows, column.leastChunkRows));
  const size_t across = (column.width.value_or(1) + column.chunkWidth - 1) / column.chunkWidth;
  return {column.width ? 2u : 1u, chunkRows, column.chunkWidth, across};
}

}  // namespace

Table::Table(const Recipe& recipe, ChunkFile& file) : recipe(&recipe) {
  for (const Group& group : recipe.groups) {
    groups.push_back({&group, &file, std::vector<ChunkIndex>(group.columns.size()), nullptr});
  }
}

Store::Store(size_t threads, const std::atomic<bool>* isCancelled)
    : isCancelled_(isCancelled), makers_(kMakersPerThread * threads), packers_(threads), crew_(threads) {}

void Store::add(const Batch& batch) {
  const auto shareOf = [&](size_t maker) {
    const size_t count = batch.records.size(), first = count * maker / makers_.size();
    return std::span(batch.records).subspan(first, count * (maker + 1) / makers_.size() - first);
  };
  crew_.forEach(makers_.size(), [&](size_t maker, size_t) {
    makers_[maker].clear();
    for (const auto [table, offset] : shareOf(maker)) makers_[maker].make(*table->recipe, batch.bytes.data() + offset);
  });
  for (size_t maker = 0; maker < makers_.size(); maker++) {
    size_t nextMade = 0;
    for (const Batch::Record& record : shareOf(maker)) appendRecord(*record.table, makers_[maker], nextMade);
  }
}

std::vector<double> Store::finish(const std::vector<std::unique_ptr<Table>>& tables) {
  for (const auto& table : tables) {
    for (GrowingGroup& growing : table->groups) {
      if (growing.waiting) closeChunk(growing, growing.rows % growing.group->chunkRows);
    }
  }
  storeFullChunks();
  std::vector<double> facts;
  for (const auto& table : tables) {
    for (GrowingGroup& growing : table->groups) {
      for (size_t i = 0; i < growing.indices.size(); i++) {
        const ChunkGrid grid = gridOf(growing, growing.group->columns[i]);
        const auto root = static_cast<int64_t>(growing.indices[i].finish(*growing.file, grid));
        facts.insert(facts.end(), {double(growing.rows), double(grid.chunkRows), double(root)});
      }
    }
  }
  return facts;
}

void Store::appendRecord(Table& table, const RowMaker& maker, size_t& nextMade) {
  for (auto growing = table.groups.begin(); growing != table.groups.end(); ++growing) {
    const RowMaker::Rows& rows = maker.made()[nextMade++];
    appendRows(*growing, maker.bytesOf(rows), rows.count);
    if (!growing->group->encoding) continue;
    if (growing->rows > UINT32_MAX) {
      throw std::out_of_range(growing->group->encoding->place +
                              ": the encoded waveforms of one table cannot exceed 4 GiB; give each channel a table "
                              "with {key}, or convert fewer events into one file");
    }
    const auto end = static_cast<uint32_t>(growing->rows);
    appendRows(*++growing, reinterpret_cast<const uint8_t*>(&end), 1);
  }
}

void Store::appendRows(GrowingGroup& growing, const uint8_t* rows, size_t count) {
  const size_t rowBytes = growing.group->rowBytes, chunkRows = growing.group->chunkRows;
  while (count > 0) {
    if (!growing.waiting) {
      auto& spares = spares_[chunkRows * rowBytes];
      if (spares.empty()) spares.emplace_back(new uint8_t[chunkRows * rowBytes]);
      growing.waiting = std::move(spares.back());
      spares.pop_back();
    }
    const size_t used = growing.rows % chunkRows, taken = std::min(count, chunkRows - used);
    copyBytes(growing.waiting.get() + used * rowBytes, {rows, taken * rowBytes});
    growing.rows += taken;
    rows += taken * rowBytes;
    count -= taken;
    if (used + taken == chunkRows) closeChunk(growing, chunkRows);
  }
}

void Store::closeChunk(GrowingGroup& growing, size_t rowCount) {
  full_.push_back({&growing, std::move(growing.waiting), rowCount});
  fullBytes_ += growing.group->chunkRows * growing.group->rowBytes;
  // With a table for each channel, all their chunks fill at once, and must not all wait for the batch's end.
  if (fullBytes_ >= kPackedBytesPerThread * packers_.size()) storeFullChunks();
}

void Store::storeFullChunks() {
  if (*isCancelled_) throw Cancelled();
  tasks_.clear();
  for (const auto& [owner, rows, rowCount] : full_) {
    for (size_t i = 0; i < owner->indices.size(); i++) {
      const Column& column = owner->group->columns[i];
      const ChunkGrid grid = gridOf(*owner, column);
      for (size_t across = 0; across < grid.chunksAcross; across++) {
        const size_t firstItem = across * grid.chunkWidth;
        tasks_.push_back(
            {{&column, rows.get(), owner->group->rowBytes, rowCount, grid.chunkRows, firstItem}, owner, i});
      }
    }
  }
  for (Packer& packer : packers_) packer.clear();
  crew_.forEach(tasks_.size(), [this](size_t turn, size_t member) {
    tasks_[turn].packer = member;
    tasks_[turn].packed = packers_[member].pack(tasks_[turn].source);
  });
  for (const auto& [source, owner, column, packer, packed] : tasks_) {
    const uint64_t address = owner->file->append(packers_[packer].bytesOf(packed));
    owner->indices[column].add(*owner->file, gridOf(*owner, *source.column), address, packed.size);
  }
  for (auto& [owner, rows, rowCount] : full_) {
    spares_[owner->group->chunkRows * owner->group->rowBytes].push_back(std::move(rows));
  }
  full_.clear();
  fullBytes_ = 0;
}

}  // namespace daqio::addon::chunks
