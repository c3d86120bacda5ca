#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/io/formats/writers.hpp"
#include "core/support/stop_scope.hpp"

namespace smm {
namespace {

constexpr std::size_t kLineWidth = 80;

// Appends " name: + 2 x - y" to a text, over as many lines as it takes.
class Sum {
 public:
  Sum(std::string& text, const std::string& label) : text_(text), line_start_(text.size()) {
    text_ += " " + label + ":";
  }

  /// Without a name, a constant.
  void add(double value, std::string_view name) {
    poll_stop();
    if (text_.size() - line_start_ > kLineWidth) {
      line_start_ = text_.size();
      text_ += "\n  ";
    }
    text_ += value < 0.0 ? " -" : " +";
    if (std::abs(value) != 1.0 || name.empty()) text_ += fmt::format(" {}", std::abs(value));
    if (!name.empty()) text_.append(" ").append(name);
    is_empty_ = false;
  }
  bool is_empty() const { return is_empty_; }

 private:
  std::string& text_;
  std::size_t line_start_;
  bool is_empty_ = true;
};

void add_row(std::string& text, const Draft& draft, const WrittenRow& row) {
  const Matrix::Row terms = draft.problem.matrix.row(row.index);
  Sum sum(text, row.name);
  for (std::size_t k = 0; k < terms.values.size(); ++k) {
    if (terms.values[k] != 0.0) sum.add(terms.values[k], draft.column_names[terms.column(k)]);
  }
  if (sum.is_empty()) sum.add(0.0, draft.column_names[0]);
  if (std::isinf(row.upper)) {
    text += fmt::format(" >= {}\n", std::max(row.lower, kNoSide) + 0.0);
  } else {
    text += fmt::format(" {} {}\n", row.lower == row.upper ? "=" : "<=", row.upper + 0.0);
  }
}

std::string bound_line(const std::string& name, double lower, double upper) {
  poll_stop();
  if (lower == upper) return fmt::format(" {} = {}\n", name, lower);
  if (std::isfinite(upper)) return fmt::format(" {} <= {} <= {}\n", lower, name, upper);
  if (std::isinf(lower)) return fmt::format(" {} free\n", name);
  return lower == 0.0 ? "" : fmt::format(" {} >= {}\n", name, lower);
}

}  // namespace

std::string format_cplex_lp(const Draft& draft) {
  const Problem& problem = draft.problem;
  std::string text = problem.sense == Sense::maximize ? "Maximize\n" : "Minimize\n";
  // Columns are numbered as they first appear, so all stand here, even those without a cost.
  Sum objective(text, draft.objective_name);
  for (int j = 0; j < problem.matrix.columns(); ++j)
    objective.add(problem.cost[j], draft.column_names[j]);
  if (problem.offset != 0.0) objective.add(problem.offset, "");
  text += "\nSubject To\n";
  for (const WrittenRow& row : draft.rows) add_row(text, draft, row);
  std::string bounds;
  for (int j = 0; j < problem.matrix.columns(); ++j)
    bounds += bound_line(draft.column_names[j], problem.lower[j] + 0.0, problem.upper[j] + 0.0);
  if (!bounds.empty()) text += "Bounds\n" + bounds;
  text += "End\n";
  return text;
}

}  // namespace smm
