#include "core/io/formats/mps_data.hpp"

#include <cmath>

#include "core/io/formats/numbers.hpp"
#include "core/io/formats/words.hpp"

namespace smm {
namespace {

constexpr int kAbsent = NameIndex::kAbsent;

// A line holds one or two pairs of a row and a value.
bool holds_pairs(std::size_t fields) { return fields == 2 || fields == 4; }

bool bound_needs_value(std::string_view type) {
  return is_keyword(type, "lo", "up", "fx", "li", "ui");
}

}  // namespace

void MpsData::read_row(const MpsCard& card) {
  if (card.size != 2) fail_form(*source_, card, "type row");
  if (!is_keyword(card[0], "n", "l", "g", "e")) {
    source_->fail(card[0], "{} is not a row type: use N, L, G or E", quote(card[0]));
  }
  const std::string_view name = card[1];
  if (is_row(name)) source_->fail(name, "row {} is declared twice", quote(name));
  const char type = to_lower(card[0].front());
  const int number = row_names_.add(name);
  rows_.push_back({type, type == 'n' ? kAbsent : builder_->add_row(name), {}, {}});
  const bool may_lead = chosen_objective_.empty() || chosen_objective_ == name;
  if (type == 'n' && objective_ == kAbsent && may_lead) objective_ = number;
}

int MpsData::find_row(std::string_view name) const {
  const int row = row_names_.find(name);
  if (row == kAbsent) source_->fail(name, "row {} is not declared in ROWS", quote(name));
  return row;
}

void MpsData::read_column(const MpsCard& card) {
  const auto is_marker = [&](std::size_t k) {
    return is_keyword(card[k], "'marker'", "\"marker\"", "marker") && !is_row(card[k]);
  };
  if (is_marker(1) || (card.size == 2 && is_marker(0))) {
    read_marker(card);
    return;
  }
  const bool continues = holds_pairs(card.size) && column_ != kAbsent && has_blank_name(card.line);
  if (!continues) {
    if (!holds_pairs(card.size - 1)) fail_form(*source_, card, "column row value [row value]");
    column_ = builder_->column(card[0]);
    if (column_ == std::ssize(has_cost_)) has_cost_.push_back(false);
    if (in_integer_block_) {
      source_->require_relaxed(card[0]);
      marked_integers_.push_back(column_);
    }
  }
  for (std::size_t k = continues ? 0 : 1; k < card.size; k += 2) read_entry(card[k], card[k + 1]);
}

void MpsData::read_marker(const MpsCard& card) {
  const std::string_view kind = card[card.size - 1];
  in_integer_block_ = is_keyword(kind, "'intorg'", "\"intorg\"", "intorg");
  if (in_integer_block_ || is_keyword(kind, "'intend'", "\"intend\"", "intend")) return;
  source_->fail(kind, "the marker {} is not supported: smm solves only linear programs",
                quote(kind));
}

void MpsData::read_entry(std::string_view row_name, std::string_view word) {
  const int row = find_row(row_name);
  const double value = read_finite(*source_, word);
  if (row == objective_) {
    if (has_cost_[column_]) {
      source_->warn(word, "column {} has several costs; they add up",
                    quote(builder_->columns()[column_]));
    }
    has_cost_[column_] = true;
    builder_->add_cost(column_, value);
  } else if (rows_[row].type != 'n') {
    builder_->add_entry(rows_[row].index, column_, value);
  }
}

// An empty name goes on with the set above.
bool MpsData::enter_set(Set& set, std::string_view name) {
  if (name.empty() || name == set.current) return set.current == set.first;
  if (set.first.empty()) set.first = name;
  set.current = name;
  if (name == set.first) return true;
  source_->warn(name, "the set {} is ignored: only the first one, {}, counts", quote(name),
                quote(set.first));
  return false;
}

void MpsData::read_row_values(const MpsCard& card, Set& set, Value Row::*field) {
  const std::size_t first = card.size % 2;
  if (!holds_pairs(card.size - first) ||
      (first == 0 && !is_row(card[0]) && is_row(card[1]) && !to_number(card[1]))) {
    fail_form(*source_, card, "[set] row value [row value]");
  }
  const bool counts = enter_set(set, first == 1 ? card[0] : "");
  for (std::size_t k = first; k < card.size; k += 2) {
    Row& row = rows_[find_row(card[k])];
    Value& stored = row.*field;
    double number = read_number(*source_, card[k + 1]);
    if (!counts) continue;
    if (row.type != 'n') number = as_side(*source_, number, card[k + 1]);
    if (!stored.word.empty() && stored.number != number) {
      source_->warn(card[k], "the value {} of row {} is replaced by {}", stored.number,
                    quote(card[k]), number);
    }
    stored = {number, card[k + 1]};
  }
}

void MpsData::read_bound(const MpsCard& card) {
  const std::string_view type = card[0];
  if (is_keyword(type, "sc", "si")) {
    source_->fail(type,
                  "semi-continuous columns are not supported: smm solves only linear programs");
  }
  const bool needs_value = bound_needs_value(type);
  if (!needs_value && !is_keyword(type, "fr", "mi", "pl", "bv")) {
    source_->fail(type, "{} is not a bound type: use LO, UP, FX, FR, MI, PL, BV, LI or UI",
                  quote(type));
  }
  // Three fields lack either the set or the value.
  const NameIndex& columns = builder_->columns();
  const bool ends_in_value =
      card.size == 3 &&
      (needs_value ? columns.contains(card[1]) || !columns.contains(card[2])
                   : columns.contains(card[1]) && !columns.contains(card[2]) && to_number(card[2]));
  const std::size_t name = card.size == 2 || ends_in_value ? 1 : 2;
  if (card.size < 2 || card.size > 4 || (needs_value && card.size != name + 2)) {
    fail_form(*source_, card, needs_value ? "type [set] column value" : "type [set] column");
  }
  if (!columns.contains(card[name])) {
    source_->fail(card[name], "column {} does not appear in COLUMNS", quote(card[name]));
  }
  if (enter_set(bound_set_, name == 2 ? card[1] : ""))
    apply_bound(type, card[name], card[name + 1]);
}

void MpsData::apply_bound(std::string_view type, std::string_view name, std::string_view word) {
  if (is_keyword(type, "bv", "li", "ui")) source_->require_relaxed(name);
  const int column = builder_->column(name);
  const double value = word.empty() ? 0.0 : read_number(*source_, word);
  if (is_keyword(type, "lo", "li", "fx")) builder_->set_lower(column, value, name);
  if (is_keyword(type, "up", "ui", "fx")) builder_->set_upper(column, value, name);
  if (is_keyword(type, "mi", "fr")) builder_->set_lower(column, -kInfinity, name);
  if (is_keyword(type, "pl", "fr")) builder_->set_upper(column, kInfinity, name);
  if (is_keyword(type, "bv")) builder_->make_binary(column, name);
  if (is_keyword(type, "up", "ui") && value < 0) negative_uppers_.push_back(name);
}

void MpsData::finish() {
  for (const Row& row : rows_) finish_row(row);
  finish_objective();
  finish_bounds();
}

void MpsData::finish_row(const Row& row) {
  const bool has_range = !row.range.word.empty();
  if (row.type == 'n') {
    if (has_range) source_->warn(row.range.word, "a range on an N row is ignored");
    return;
  }
  const double rhs = row.rhs.number;
  double lower = row.type == 'l' ? -kInfinity : rhs;
  double upper = row.type == 'g' ? kInfinity : rhs;
  if (has_range && std::isfinite(rhs)) {
    if (row.type == 'g' || (row.type == 'e' && row.range.number > 0)) {
      upper = rhs + std::abs(row.range.number);
    } else {
      lower = rhs - std::abs(row.range.number);
    }
  }
  builder_->set_row_bounds(row.index, lower, upper, row.rhs.word);
}

void MpsData::finish_objective() {
  const bool found = objective_ != kAbsent;
  if (!chosen_objective_.empty() && (!found || row_names_[objective_] != chosen_objective_)) {
    source_->fail(chosen_objective_, "OBJNAME must come before ROWS and name an N row; it names {}",
                  quote(chosen_objective_));
  }
  if (!found || rows_[objective_].rhs.word.empty()) return;
  builder_->add_offset(-read_finite(*source_, rows_[objective_].rhs.word));
}

void MpsData::finish_bounds() {
  for (const std::string_view name : negative_uppers_) {
    const int column = builder_->column(name);
    if (builder_->has_lower(column) || builder_->upper(column) >= 0) continue;
    source_->warn(name,
                  "column {} has a negative upper bound and no lower bound, so its lower bound is "
                  "-infinity, not 0",
                  quote(name));
    builder_->set_lower(column, -kInfinity, name);
  }
  for (const int column : marked_integers_) {
    if (builder_->has_lower(column) || builder_->has_upper(column)) continue;
    const std::string_view name = builder_->columns()[column];
    source_->warn(name, "the integer column {} has no bounds, which in MPS means [0, 1]",
                  quote(name));
    builder_->make_binary(column, name);
  }
}

}  // namespace smm
