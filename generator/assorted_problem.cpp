#include "generator/assorted_problem.hpp"

#include <algorithm>

#include "generator/textures.hpp"

namespace smm {
namespace {

// Sides go around a point, and the costs come from multipliers, so both the problem and its dual
// are feasible. With their proportions, anything from a few rows to all may bind.
class Assortment {
 public:
  Assortment(int rows, int columns, Random& random)
      : random_(random), draft_(any_structure(rows, columns, random)), inside_(columns) {}

  Problem finish() {
    if (is_split_) split_columns();
    enclose_columns();
    if (has_level_) add_level();
    if (has_budget_) std::fill_n(draft_.row(0).begin(), draft_.columns - (has_level_ ? 1 : 0), 1.0);
    for (int i = 0; i < draft_.rows; ++i) enclose_row(i, are_equal_ || (has_budget_ && i == 0));
    return draft_.finish();
  }

 private:
  double size() { return std::exp(spread_ * random_.normal()); }

  // As for a variable that is written as the difference of two.
  void split_columns() {
    const int half = draft_.columns / 2;
    for (int i = 0; i < draft_.rows; ++i) {
      for (int j = 0; j < half; ++j) draft_.row(i)[half + j] = -draft_.row(i)[j];
    }
  }

  void enclose_columns() {
    for (int j = 0; j < draft_.columns; ++j) {
      inside_[j] = size();
      if (is_free_) continue;
      draft_.lower[j] = 0.0;
      draft_.cost[j] = size();
      if (!is_boxed_) continue;
      draft_.upper[j] = inside_[j] + size();
      draft_.cost[j] -= size();
    }
  }

  // A free column that moves all rows alike, as for the worst of many cases.
  void add_level() {
    for (int i = 0; i < draft_.rows; ++i)
      draft_.row(i).back() = has_budget_ && i == 0 ? 0.0 : pull_ * draft_.length(i);
    draft_.lower.back() = -kInfinity;
    draft_.upper.back() = kInfinity;
    draft_.cost.back() = 0.0;
  }

  void enclose_row(int i, bool is_equality) {
    const double length = draft_.length(i);
    const double value = draft_.product(i, inside_);
    const double slack = is_equality ? 0.0 : room_ * length;
    double dual = 0.0;
    for (const double side : {1.0, -1.0}) {
      if (side != usual_side_ && !is_equality && !are_ranged_) continue;
      (side > 0.0 ? draft_.row_upper : draft_.row_lower)[i] = value + side * slack * size();
      dual -= side * pull_ * size();
    }
    for (int j = 0; j < draft_.columns && length > 0.0; ++j)
      draft_.cost[j] += dual / length * draft_.row(i)[j];
  }

  Random& random_;
  DenseDraft draft_;
  std::vector<double> inside_;
  double aspect_ = static_cast<double>(draft_.rows) / draft_.columns;
  bool is_free_ = aspect_ > 1.5 && random_.chance(0.35);
  bool is_split_ = !is_free_ && aspect_ < 2.0 && random_.chance(0.2);
  bool is_boxed_ = !is_split_ && random_.chance(0.4);
  bool has_budget_ = random_.chance(0.4);  // The first row fixes the sum of the columns.
  bool has_level_ = random_.chance(0.3);
  bool are_equal_ = aspect_ < 0.67 && !has_level_ && random_.chance(0.25);
  bool are_ranged_ = !has_level_ && random_.chance(0.3);
  double usual_side_ = random_.chance(0.5) ? 1.0 : -1.0;
  double room_ = log_uniform(random_, 0.1, 10.0);  // The rows' slacks, over the columns'.
  double pull_ = log_uniform(random_, 0.1, 10.0);  // Likewise, their multipliers.
  double spread_ = random_.uniform(0.2, 1.2);
};

}  // namespace

Problem assorted_problem(int rows, int columns, Random& random) {
  return Assortment(rows, columns, random).finish();
}

}  // namespace smm
