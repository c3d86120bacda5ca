#include "datasets/summary.hpp"

#include <algorithm>

namespace smm {

DatasetSummary summarize(DatasetReader& reader) {
  DatasetSummary summary;
  summary.min_variables = reader.size() > 0 ? reader.header().width : 0;
  const std::uint64_t block_size = samples_per_block(reader.header());
  std::uint64_t last_problem = 0;
  Samples block;
  for (std::uint64_t first = 0; first < reader.size(); first += block_size) {
    clear(block);
    reader.read(first, std::min(block_size, reader.size() - first), Columns::all, block);
    for (std::size_t i = 0; i < block.size(); ++i) {
      if (summary.problems == 0 || block.problems[i] != last_problem) ++summary.problems;
      last_problem = block.problems[i];
      summary.min_variables = std::min(summary.min_variables, block.dimensions[i]);
      summary.max_variables = std::max(summary.max_variables, block.dimensions[i]);
      const auto active = static_cast<std::size_t>(block.active_rows[i]);
      if (active >= summary.by_active_rows.size()) summary.by_active_rows.resize(active + 1);
      ++summary.by_active_rows[active];
    }
  }
  return summary;
}

}  // namespace smm
