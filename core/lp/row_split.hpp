#pragma once

#include <span>
#include <vector>

#include "core/support/team.hpp"
#include "smm/problem.hpp"

namespace smm {

/// The sum of the values of the members before this one.
double sum_before(double value, const Team& team);

/// Where this member's run of rows lies among those of the whole team.
class RowShare {
 public:
  RowShare(int own_rows, const Team& team)
      : team_(&team),
        count_(own_rows),
        first_(static_cast<int>(sum_before(own_rows, team))),
        total_(static_cast<int>(team.sum(own_rows))) {}

  const Team& team() const { return *team_; }
  int first() const { return first_; }
  int total() const { return total_; }
  /// The index among this member's rows, or -1 for another member's.
  int own(int row) const { return row >= first_ && row - first_ < count_ ? row - first_ : -1; }

 private:
  const Team* team_;
  int count_;
  int first_;
  int total_;
};

/// The problem with only this member's run of the rows, and without names.
Problem own_rows(const Problem& problem, const Team& team);

/// One value per row of the whole problem, from each member's values for its own rows.
std::vector<double> gather_rows(std::span<const double> own, int total_rows, const Team& team);

}  // namespace smm
