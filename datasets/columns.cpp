#include "datasets/columns.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace smm {
namespace {

// Large enough to hide HDF5's cost per call, and small enough to stay in the processor's cache.
constexpr std::size_t kBlockBytes = 1 << 20;
constexpr std::size_t kMaxSamplesPerBlock = 1024;

}  // namespace

std::size_t bytes_per_sample(const DatasetHeader& header, Columns wanted) {
  std::size_t bytes = 0;
  for_each_column(header, wanted, [&]<typename T>(const Column<T>& column) {
    bytes += sizeof(T) * column.per_sample();
  });
  return bytes;
}

std::size_t samples_per_block(const DatasetHeader& header) {
  return std::clamp<std::size_t>(kBlockBytes / bytes_per_sample(header, Columns::all), 1,
                                 kMaxSamplesPerBlock);
}

void clear(Samples& samples) {
  const DatasetHeader fullest{};  // The default field is face-aligned, and so has cosines.
  for_each_column(fullest, Columns::all,
                  [&](const auto& column) { (samples.*column.values).clear(); });
}

void append_samples(const DatasetHeader& header, const Samples& from, std::size_t first,
                    std::size_t count, Samples& to) {
  for_each_column(header, Columns::all, [&](const auto& column) {
    const auto& source = from.*column.values;
    auto& target = to.*column.values;
    const std::size_t size = column.per_sample();
    if (source.size() != from.size() * size) {
      throw std::logic_error(std::string("the samples' ") + column.name + " have the wrong size");
    }
    target.insert(target.end(), source.data() + first * size,
                  source.data() + (first + count) * size);
  });
}

}  // namespace smm
