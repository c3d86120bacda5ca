#include "datasets/data_fingerprint.hpp"

#include <algorithm>

#include "core/surface/image/field_text.hpp"

namespace smm {

void add_samples(Fingerprint& fingerprint, const DatasetHeader& header, const Samples& samples) {
  for_each_column(header, Columns::all,
                  [&](const auto& column) { fingerprint.add(std::span(samples.*column.values)); });
}

Fingerprint spot_fingerprint(DatasetReader& reader) {
  constexpr std::uint64_t kMaxBlocks = 64;
  const DatasetHeader& header = reader.header();
  Fingerprint fingerprint;
  fingerprint.add_text(field_text(header.field));
  fingerprint.add_text(header.config);
  fingerprint.add_number(header.seed);
  fingerprint.add_number(reader.size());
  const std::uint64_t block_size = samples_per_block(header);
  const std::uint64_t stride = block_size * (reader.size() / (block_size * kMaxBlocks) + 1);
  Samples block;
  for (std::uint64_t first = 0; first < reader.size(); first += stride) {
    clear(block);
    reader.read(first, std::min(block_size, reader.size() - first), Columns::training, block);
    add_samples(fingerprint, header, block);
  }
  return fingerprint;
}

}  // namespace smm
