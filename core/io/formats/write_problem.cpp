#include <fmt/core.h>

#include <cmath>
#include <new>
#include <utility>

#include "core/io/atomic_file.hpp"
#include "core/io/formats/source.hpp"
#include "core/io/formats/words.hpp"
#include "core/io/formats/writers.hpp"
#include "core/io/gzip.hpp"
#include "core/io/pipe.hpp"
#include "core/lp/validation.hpp"
#include "core/support/stop_scope.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Makes absent sides infinite.
void settle_sides(std::vector<double>& lower, std::vector<double>& upper, const char* noun) {
  for (std::size_t k = 0; k < lower.size(); ++k) {
    if (lower[k] >= kHuge || upper[k] <= -kHuge) {
      throw Error(fmt::format("{} {} must lie from {} to {}, which no file can say", noun, k,
                              lower[k], upper[k]));
    }
    for (double* side : {&lower[k], &upper[k]}) {
      if (std::abs(*side) >= kHuge) *side = std::copysign(kInfinity, *side);
    }
  }
}

// HiGHS and CPLEX read no ranges in LP files. MPS has none that is negative or huge.
bool fits_one_row(double lower, double upper, Format format) {
  if (lower == upper || std::isinf(lower) || std::isinf(upper)) return true;
  return format == Format::mps && lower < upper && upper - lower < kHuge;
}

Draft draft_of(const Problem& problem, Format format) {
  Draft draft{problem,
              {},
              WrittenNames(problem.row_names, problem.matrix.rows(), 'r', format),
              WrittenNames(problem.column_names, problem.matrix.columns(), 'x', format),
              {}};
  draft.objective_name = draft.row_names.fresh("obj");
  std::vector<WrittenRow> second_halves;  // At the end, so that the rows keep their indices.
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    poll_stop();
    WrittenRow row{i, draft.row_names[i], problem.row_lower[i], problem.row_upper[i]};
    if (!fits_one_row(row.lower, row.upper, format)) {
      second_halves.push_back({i, draft.row_names.fresh(row.name + "_upper"), -kInfinity,
                               std::exchange(row.upper, kInfinity)});
    }
    draft.rows.push_back(std::move(row));
  }
  draft.rows.insert(draft.rows.end(), second_halves.begin(), second_halves.end());
  return draft;
}

std::vector<std::string> warnings_of(const Draft& draft) {
  std::vector<std::string> warnings;
  const auto note_names = [&](const WrittenNames& names, const std::vector<std::string>& given,
                              const char* noun) {
    if (names.changed().empty()) return;
    const int k = names.changed().front();
    warnings.push_back(fmt::format("{} names that the format cannot hold: {}; {} is written as {}",
                                   noun, names.changed().size(), quote(given[k]), quote(names[k])));
  };
  note_names(draft.row_names, draft.problem.row_names, "row");
  note_names(draft.column_names, draft.problem.column_names, "column");
  if (const auto split = std::ssize(draft.rows) - draft.problem.matrix.rows(); split > 0) {
    warnings.push_back(
        fmt::format("rows with two sides that are written as two rows: {}; the last added is {}",
                    split, quote(draft.rows.back().name)));
  }
  return warnings;
}

// A stop before the commit leaves no file.
void store(const std::string& path, std::string_view bytes) {
  constexpr std::size_t kBlockBytes = std::size_t{8} << 20U;
  if (is_pipe(path)) return write_to_pipe(path, bytes);
  AtomicFile file(path);
  while (!bytes.empty()) {
    file.append(take_front(bytes, kBlockBytes));
    file.start_flushing();
    check_stop();
  }
  file.commit();
}

}  // namespace

void write_problem(const Problem& problem, const std::string& path,
                   const std::function<void(const std::string&)>& on_warning) try {
  const FileName name(path);
  if (name.format != Format::mps && name.format != Format::lp)
    throw Error(path + ": the name must end in .mps or .lp, which .gz may follow");
  Problem settled = validated(problem);
  if (settled.cost.empty()) throw Error(path + ": a file needs at least one column");
  settle_sides(settled.row_lower, settled.row_upper, "row");
  settle_sides(settled.lower, settled.upper, "column");
  require_writable(path);
  const Draft draft = draft_of(settled, name.format);
  std::string bytes = name.format == Format::mps ? format_mps(draft) : format_cplex_lp(draft);
  if (name.stem.size() + name.extension.size() < path.size()) bytes = gzip(bytes);
  store(path, bytes);
  if (!on_warning) return;
  for (const std::string& warning : warnings_of(draft))
    on_warning(fmt::format("{}: {}", path, warning));
} catch (const std::bad_alloc&) {
  throw Error(path + ": there is not enough memory to write it");
}

}  // namespace smm
