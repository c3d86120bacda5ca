#include "datasets/scenarios.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <utility>

#include "core/lp/validation.hpp"
#include "datasets/family_data.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

constexpr std::string_view kScenariosFormat = "smm-scenarios";
constexpr std::uint64_t kScenariosVersion = 1;

// HDF5 itself may not be entered by two threads.
struct SharedFile {
  explicit SharedFile(const std::string& path) : arrays(path) {}

  ArrayReader arrays;
  std::mutex lock;
};

[[noreturn]] void refuse(const ArrayReader& file, std::string_view cause) {
  throw Error(fmt::format("{}: {}", file.path(), cause));
}

template <typename Work>
auto naming(const ArrayReader& file, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    refuse(file, error.what());
  }
}

void check_format(const ArrayReader& file) {
  if (is_family_dataset(file.path())) return;
  if (file.text("format") != kScenariosFormat)
    refuse(file, fmt::format("it holds no scenarios: its attribute format is not \"{}\"",
                             kScenariosFormat));
  if (const std::uint64_t version = file.count("format_version"); version != kScenariosVersion) {
    refuse(file, fmt::format("it has format version {}, and this smm reads version {}", version,
                             kScenariosVersion));
  }
  for (const std::string& name : file.names()) {
    constexpr std::array kOthers{"A", "A_values", "A_columns", "A_starts", "maximize"};
    if (std::ranges::count(kVectorNames, name) + std::ranges::count(kOthers, name) == 0)
      refuse(file, fmt::format("the array \"{:.80}\" has no meaning among scenarios", name));
  }
}

Matrix read_matrix(const ArrayReader& file, int columns) {
  if (!file.has("A_starts")) {
    const ArrayShape shape = file.shape("A");
    if (shape.size() != 2 || std::cmp_not_equal(shape[1], columns) || shape[0] > INT32_MAX)
      refuse(file, fmt::format("A must be a matrix with {} columns, as c has", columns));
    return Matrix::dense(static_cast<int>(shape[0]), columns, file.read<double>("A"));
  }
  const auto starts = file.read<std::int32_t>("A_starts");
  const auto places = file.read<std::int32_t>("A_columns");
  const auto values = file.read<double>("A_values");
  if (starts.empty() || starts.front() != 0 || !std::ranges::is_sorted(starts) ||
      starts.back() != std::ssize(values) || places.size() != values.size())
    refuse(file, "A_starts, A_columns and A_values are not the compressed rows of one matrix");
  std::vector<Matrix::Entry> entries;
  const int rows = static_cast<int>(starts.size()) - 1;
  for (int i = 0; i < rows; ++i) {
    for (int k = starts[i]; k < starts[i + 1]; ++k) entries.push_back({i, places[k], values[k]});
  }
  return naming(file, [&] { return Matrix::sparse(rows, columns, entries); });
}

void read_vectors(const ArrayReader& file, Scenarios& scenarios) {
  for (int k = 0; k < kVectorCount; ++k) {
    const char* const name = kVectorNames[k];
    if (!file.has(name)) continue;
    const ArrayShape shape = file.shape(name);
    const int length = scenarios.layout().length(k);
    if (shape.size() > 2 || std::cmp_not_equal(shape.back(), length))
      refuse(file,
             fmt::format("{} must have {} values, or so many for each scenario", name, length));
    if (shape.size() == 1) {
      scenarios.problem.*kVectors[k] = file.read<double>(name);
      continue;
    }
    if (std::ranges::count(scenarios.varies, true) > 0 && shape[0] != scenarios.count) {
      refuse(file, fmt::format("{} has {} scenarios, and an earlier array has {}", name, shape[0],
                               scenarios.count));
    }
    scenarios.count = shape[0];
    scenarios.varies[k] = true;
    (scenarios.problem.*kVectors[k]).assign(length, 0.0);
  }
}

std::vector<double> read_block(SharedFile& file, const Scenarios& scenarios, std::size_t first,
                               std::size_t count) {
  const EntryLayout layout = scenarios.layout();
  const std::size_t size = layout.size();
  std::vector<double> block(count * size);
  for (int k = 0; k < kVectorCount; ++k) {
    std::vector<double> values = scenarios.problem.*kVectors[k];
    if (scenarios.varies[k]) {
      const std::lock_guard guard(file.lock);
      values = file.arrays.read<double>(kVectorNames[k], first, count);
    }
    const std::size_t length = layout.length(k);
    for (std::size_t s = 0; s < count; ++s) {
      std::copy_n(values.data() + (scenarios.varies[k] ? s * length : 0), length,
                  block.data() + s * size + layout.start(k));
    }
  }
  for (std::size_t s = 0; s < count; ++s) {
    try {
      validate(scenarios.update_to(std::span(block).subspan(s * size, size)), scenarios.problem);
    } catch (const Error& error) {
      refuse(file.arrays, fmt::format("scenario {}: {}", first + s, error.what()));
    }
  }
  return block;
}

void add_matrix(const Matrix& matrix, Arrays& arrays) {
  const std::vector<double> values(matrix.values().begin(), matrix.values().end());
  if (matrix.is_dense()) {
    arrays["A"] = {{std::uint64_t{0} + matrix.rows(), std::uint64_t{0} + matrix.columns()}, values};
    return;
  }
  std::vector<std::int32_t> starts{0};
  std::vector<std::int32_t> columns;
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    columns.insert(columns.end(), row.columns, row.columns + row.values.size());
    starts.push_back(static_cast<std::int32_t>(columns.size()));
  }
  arrays["A_starts"] = {{starts.size()}, starts};
  arrays["A_columns"] = {{columns.size()}, columns};
  arrays["A_values"] = {{values.size()}, values};
}

}  // namespace

Scenarios read_scenarios(const std::string& path) {
  const auto shared = std::make_shared<SharedFile>(path);
  const ArrayReader& file = shared->arrays;
  check_format(file);
  const std::uint64_t columns = file.shape("c").back();
  if (columns == 0 || columns > INT32_MAX) refuse(file, fmt::format("c has {} columns", columns));
  Scenarios scenarios;
  scenarios.problem.matrix = read_matrix(file, static_cast<int>(columns));
  if (file.is_set("maximize")) scenarios.problem.sense = Sense::maximize;
  read_vectors(file, scenarios);
  naming(file, [&] { complete_and_validate(scenarios.problem); });
  scenarios.read = [shared, own = scenarios](std::size_t first, std::size_t count) {
    return read_block(*shared, own, first, count);
  };
  return scenarios;
}

Arrays scenario_arrays(const Scenarios& scenarios, std::size_t first, std::size_t count) {
  Arrays arrays;
  add_matrix(scenarios.problem.matrix, arrays);
  arrays["maximize"] = {{1}, std::vector{scenarios.problem.sense == Sense::maximize ? 1 : 0}};
  const EntryLayout layout = scenarios.layout();
  const std::vector<double> block = scenarios.read(first, count);
  for (int k = 0; k < kVectorCount; ++k) {
    const std::size_t length = layout.length(k);
    std::vector<double> values;
    for (std::size_t s = 0; s < (scenarios.varies[k] ? count : 1); ++s) {
      const double* const begin = block.data() + s * layout.size() + layout.start(k);
      values.insert(values.end(), begin, begin + length);
    }
    arrays[kVectorNames[k]] = {scenarios.varies[k] ? ArrayShape{count, length} : ArrayShape{length},
                               std::move(values)};
  }
  return arrays;
}

}  // namespace smm
