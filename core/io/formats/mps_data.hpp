#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/io/formats/mps_card.hpp"
#include "core/io/formats/name_index.hpp"
#include "core/io/formats/problem_builder.hpp"
#include "core/io/formats/source.hpp"

namespace smm {

/// Gives meaning to the lines of ROWS, COLUMNS, RHS, RANGES and BOUNDS.
class MpsData {
 public:
  MpsData(Source& source, ProblemBuilder& builder) : source_(&source), builder_(&builder) {}

  /// Names the N row that is the objective, in place of the first.
  void choose_objective(std::string_view name) { chosen_objective_ = name; }

  bool is_row(std::string_view name) const { return row_names_.contains(name); }

  void read_row(const MpsCard& card);
  void read_column(const MpsCard& card);
  void read_rhs(const MpsCard& card) { read_row_values(card, rhs_set_, &Row::rhs); }
  void read_range(const MpsCard& card) { read_row_values(card, range_set_, &Row::range); }
  void read_bound(const MpsCard& card);

  /// Applies what depends on several sections, whose order is free.
  void finish();

 private:
  struct Value {
    double number = 0.0;
    std::string_view word;  ///< Empty if the file gives none.
  };
  struct Row {
    char type;  ///< n, l, g or e.
    int index;  ///< In the problem, which holds no N row.
    Value rhs;
    Value range;
  };
  /// Of several sets of right-hand sides, ranges or bounds, the first counts.
  struct Set {
    std::string_view first;
    std::string_view current;
  };

  bool enter_set(Set& set, std::string_view name);
  int find_row(std::string_view name) const;
  void read_marker(const MpsCard& card);
  void read_entry(std::string_view row_name, std::string_view word);
  void read_row_values(const MpsCard& card, Set& set, Value Row::*field);
  void apply_bound(std::string_view type, std::string_view name, std::string_view word);
  void finish_row(const Row& row);
  void finish_objective();
  void finish_bounds();

  Source* source_;
  ProblemBuilder* builder_;
  NameIndex row_names_;
  std::vector<Row> rows_;
  std::string_view chosen_objective_;
  int objective_ = NameIndex::kAbsent;
  int column_ = NameIndex::kAbsent;
  std::vector<bool> has_cost_;
  bool in_integer_block_ = false;
  std::vector<int> marked_integers_;
  std::vector<std::string_view> negative_uppers_;  ///< Column names, where BOUNDS gives them.
  Set rhs_set_;
  Set range_set_;
  Set bound_set_;
};

}  // namespace smm
