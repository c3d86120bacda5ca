// An economy over several periods. Activities turn goods into other goods and use up capacities;
// goods can be stored and sold, and some are in demand. Like real LPs, and unlike random ones, it
// has non-negative variables, many equalities, zero sides and unit coefficients, and no feasible
// point at hand. One plan that meets the demand is worked out, and the capacities allow for it.
#include <algorithm>
#include <cmath>
#include <vector>

#include "generator/random_problems.hpp"

namespace smm {
namespace {

class Economy {
 public:
  Economy(int n, Random& random)
      : random_(random),
        goods_(std::max(1, static_cast<int>(n * random.uniform(0.15, 0.55)))),
        goods_per_period_(std::max(goods_ / random.integer(1, 6), std::min(goods_, 3))),
        capacities_(std::max(1, static_cast<int>(n * random.uniform(0.05, 0.4)))),
        unit_share_(random.uniform(0.1, 0.9)),
        most_inputs_(random.integer(1, 5)),
        most_capacities_(random.integer(1, 4)),
        free_share_(random.uniform(0.0, 0.8)),
        bounded_share_(random.chance(0.5) ? 0.0 : random.uniform(0.0, 0.5)),
        makers_(goods_),
        worth_(goods_) {
    for (int good = 0; good < goods_; ++good) add_activity(good);
    const double sales_share = random.uniform(0.0, 0.25);
    while (std::ssize(columns_) < n) {
      const int good = random.integer(0, goods_ - 1);
      if (random.chance(sales_share)) {
        add_sale(good);
      } else if (good >= goods_per_period_ && random.chance(0.3)) {
        add_storage(good);
      } else {
        add_activity(good);
      }
    }
  }

  Problem problem() {
    Problem problem;
    const std::vector<double> plan = meet_demand(problem);
    std::vector<Matrix::Entry> entries;
    std::vector<double> usage(capacities_);
    for (int j = 0; j < std::ssize(columns_); ++j) {
      for (const auto& [row, value] : columns_[j].terms) {
        entries.push_back({row, j, value});
        if (row >= goods_) usage[row - goods_] += value * plan[j];
      }
      problem.cost.push_back(columns_[j].cost);
      problem.lower.push_back(0.0);
      problem.upper.push_back(random_.chance(bounded_share_) ? plan[j] + 10.0 * size() : kInfinity);
    }
    for (const double used : usage) {
      problem.row_lower.push_back(-kInfinity);
      problem.row_upper.push_back(used * random_.uniform(1.0, 1.5) + 10.0 * size());
    }
    add_blending_rows(plan, problem, entries);
    problem.matrix = Matrix::sparse(static_cast<int>(problem.row_lower.size()),
                                    static_cast<int>(columns_.size()), entries);
    return problem;
  }

 private:
  struct Term {
    int row;
    double value;
  };
  struct Column {
    std::vector<Term> terms;  // The first is the good that it makes or sells.
    double cost = 0.0;
  };

  double size() { return std::exp(random_.normal()); }
  double coefficient() { return random_.chance(unit_share_) ? 1.0 : 0.5 * size(); }

  // A capacity near the good's period.
  Term capacity_for(int good) {
    const int reach = 1 + capacities_ * goods_per_period_ / goods_;
    const int near = good * capacities_ / goods_ + random_.integer(0, reach);
    return {goods_ + near % capacities_, coefficient()};
  }

  // Inputs are earlier goods, and raw goods use a capacity, so that nothing can grow without bound.
  void add_activity(int good) {
    Column column{{{good, 1.0}}, random_.chance(free_share_) ? 0.0 : size()};
    double worth = column.cost + 0.1;
    const int inputs = good == 0 ? 0 : random_.integer(0, most_inputs_);
    for (int k = 0; k < inputs; ++k) {
      const int input = random_.integer(std::max(0, good - goods_per_period_), good - 1);
      const double amount = coefficient() / (inputs > 2 ? 2.0 : 1.0);
      column.terms.push_back({input, -amount});
      worth += amount * worth_[input];
    }
    for (int k = random_.integer(inputs == 0 ? 1 : 0, most_capacities_); k > 0; --k) {
      column.terms.push_back(capacity_for(good));
    }
    if (makers_[good].empty()) worth_[good] = worth;
    add_maker(good, std::move(column));
  }

  void add_storage(int good) {
    const double loss = random_.chance(unit_share_) ? 1.0 : random_.uniform(1.0, 1.2);
    add_maker(good, {{{good, 1.0}, {good - goods_per_period_, -loss}},
                     random_.chance(free_share_) ? 0.0 : 0.1 * size()});
  }

  void add_maker(int good, Column column) {
    makers_[good].push_back(static_cast<int>(columns_.size()));
    columns_.push_back(std::move(column));
  }

  void add_sale(int good) {
    columns_.push_back({{{good, -1.0}}, -worth_[good] * random_.uniform(0.5, 2.0)});
  }

  // Adds the goods' balance rows, and returns levels of the activities that satisfy them.
  std::vector<double> meet_demand(Problem& problem) {
    const double demand_share = random_.uniform(0.05, 0.7);
    const double equality_share = std::min(1.0, random_.uniform(0.2, 1.4));
    for (int good = 0; good < goods_; ++good) {
      const double demand = random_.chance(demand_share) ? 10.0 * size() : 0.0;
      problem.row_lower.push_back(demand);
      problem.row_upper.push_back(random_.chance(equality_share) ? demand : kInfinity);
    }
    std::vector<double> need = problem.row_lower;
    std::vector<double> plan(columns_.size());
    for (int good = goods_ - 1; good >= 0; --good) {
      const int maker =
          makers_[good][random_.integer(0, static_cast<int>(makers_[good].size()) - 1)];
      plan[maker] = need[good];
      for (const auto& [row, value] : columns_[maker].terms) {
        if (row < good) need[row] -= value * plan[maker];
      }
    }
    return plan;
  }

  // Limits on the mean quality of a few neighbouring activities: rows of mixed signs with side 0.
  void add_blending_rows(const std::vector<double>& plan, Problem& problem,
                         std::vector<Matrix::Entry>& entries) {
    for (int count = random_.integer(0, goods_ / 2); count > 0; --count) {
      const int row = static_cast<int>(problem.row_lower.size());
      const std::size_t first = entries.size();
      const int centre = random_.integer(0, goods_ - 1);
      double amount = 0.0;
      double quality = 0.0;
      for (int good = centre; good < std::min(goods_, centre + 3); ++good) {
        for (const int maker : makers_[good]) {
          entries.push_back({row, maker, random_.uniform()});
          amount += plan[maker];
          quality += plan[maker] * entries.back().value;
        }
      }
      const double limit = (amount > 0.0 ? quality / amount : 0.4) + random_.uniform(0.01, 0.1);
      for (std::size_t k = first; k < entries.size(); ++k) entries[k].value -= limit;
      problem.row_lower.push_back(-kInfinity);
      problem.row_upper.push_back(0.0);
    }
  }

  Random& random_;
  int goods_;
  int goods_per_period_;
  int capacities_;
  double unit_share_;
  int most_inputs_;
  int most_capacities_;
  double free_share_;
  double bounded_share_;
  std::vector<Column> columns_;
  std::vector<std::vector<int>> makers_;  // Per good: the columns that make it.
  std::vector<double> worth_;             // Per good: about what it costs to make.
};

}  // namespace

Problem planning_problem(int n, Random& random) { return Economy(n, random).problem(); }

}  // namespace smm
