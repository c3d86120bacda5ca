#include "core/lp/row_split.hpp"

#include <algorithm>
#include <cstdint>

namespace smm {
namespace {

int first_row(int total_rows, int rank, const Team& team) {
  return static_cast<int>(std::int64_t{total_rows} * rank / team.size());
}

Matrix rows_of(const Matrix& matrix, int begin, int end) {
  if (matrix.is_dense()) {
    const std::ptrdiff_t width = matrix.columns();
    const auto values = matrix.values().begin();
    return Matrix::dense(end - begin, matrix.columns(),
                         {values + begin * width, values + end * width});
  }
  std::vector<Matrix::Entry> entries;
  for (int i = begin; i < end; ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      entries.push_back({i - begin, row.column(k), row.values[k]});
  }
  return Matrix::sparse(end - begin, matrix.columns(), entries);
}

}  // namespace

double sum_before(double value, const Team& team) {
  double before = 0.0;
  for (int member = 0; member + 1 < team.size(); ++member) {
    const double other = team.sum(member == team.rank() ? value : 0.0);
    before += member < team.rank() ? other : 0.0;
  }
  return before;
}

Problem own_rows(const Problem& problem, const Team& team) {
  const int begin = first_row(problem.matrix.rows(), team.rank(), team);
  const int end = first_row(problem.matrix.rows(), team.rank() + 1, team);
  const auto part_of = [&](const std::vector<double>& sides) {
    return sides.empty() ? sides : std::vector<double>(sides.begin() + begin, sides.begin() + end);
  };
  Problem part;
  part.sense = problem.sense;
  part.cost = problem.cost;
  part.offset = problem.offset;
  part.matrix = rows_of(problem.matrix, begin, end);
  part.row_lower = part_of(problem.row_lower);
  part.row_upper = part_of(problem.row_upper);
  part.lower = problem.lower;
  part.upper = problem.upper;
  return part;
}

std::vector<double> gather_rows(std::span<const double> own, int total_rows, const Team& team) {
  std::vector<double> all(total_rows);
  std::ranges::copy(own, all.begin() + first_row(total_rows, team.rank(), team));
  team.sum(all);
  return all;
}

}  // namespace smm
