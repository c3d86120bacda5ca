#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "cli/commands.hpp"
#include "cli/facts.hpp"
#include "cli/file_kind.hpp"
#include "cli/same_inputs.hpp"
#include "cli/solve_input.hpp"
#include "model/apex_weights.hpp"
#include "model/family/family_model.hpp"
#include "model/network.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

void add_magnitudes(Facts& facts, const std::string& noun, std::span<const double> values) {
  double smallest = kInfinity;
  double largest = 0.0;
  for (const double value : values) {
    if (value == 0.0) continue;
    smallest = std::min(smallest, std::abs(value));
    largest = std::max(largest, std::abs(value));
  }
  if (largest == 0.0) return;
  facts.add_number("smallest_" + noun, smallest);
  facts.add_number("largest_" + noun, largest);
}

struct SideCounts {
  std::int64_t equal = 0;
  std::int64_t two_sided = 0;
  std::int64_t free = 0;
};

SideCounts count_sides(const std::vector<double>& lower, const std::vector<double>& upper) {
  SideCounts counts;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    if (lower[i] == upper[i]) {
      ++counts.equal;
    } else if (std::isfinite(lower[i]) && std::isfinite(upper[i])) {
      ++counts.two_sided;
    } else if (std::isinf(lower[i]) && std::isinf(upper[i])) {
      ++counts.free;
    }
  }
  return counts;
}

Facts describe(const Problem& problem) {
  const std::span<const double> values = problem.matrix.values();
  const SideCounts rows = count_sides(problem.row_lower, problem.row_upper);
  const SideCounts columns = count_sides(problem.lower, problem.upper);
  Facts facts;
  facts.add_text("kind", "problem");
  facts.add_text("name", problem.name);
  facts.add_text("sense", problem.sense == Sense::minimize ? "minimize" : "maximize");
  facts.add_count("rows", problem.matrix.rows());
  facts.add_count("equality_rows", rows.equal);
  facts.add_count("ranged_rows", rows.two_sided);
  facts.add_count("columns", problem.matrix.columns());
  facts.add_count("free_columns", columns.free);
  facts.add_count("boxed_columns", columns.two_sided);
  facts.add_count("fixed_columns", columns.equal);
  facts.add_count("nonzeros", std::ssize(values) - std::count(values.begin(), values.end(), 0.0));
  add_magnitudes(facts, "coefficient", values);
  add_magnitudes(facts, "cost", problem.cost);
  facts.add_number("objective_constant", problem.offset);
  return facts;
}

Facts describe(const Network& network) {
  const Field& field = network.field;
  Facts facts;
  facts.add_text("kind", "model");
  facts.add_text("field", std::string(task_of(field).name));
  for (const FieldSetting& setting : task_of(field).settings) {
    const std::string key(setting.name);
    if (const auto* count = std::get_if<int Field::*>(&setting.member)) {
      facts.add_count(key, field.**count);
    } else {
      facts.add_number(key, field.*std::get<double Field::*>(setting.member));
    }
  }
  std::vector<int> widths{input_size(field)};
  for (const Layer& layer : network.layers) widths.push_back(layer.outputs);
  facts.add_counts("layers", widths);
  const ApexWeights apex = ApexWeights::of(network);
  const std::size_t apex_weights = apex.looks.size() + apex.score.size();
  if (!apex.is_empty()) facts.add_count("apex_weights", apex_weights);
  std::size_t weights = weight_count(network.layers) + apex_weights;
  if (const std::optional<FamilyModel> family = family_of(network.parts)) {
    facts.add_count("family_rows", family->shape.rows);
    facts.add_count("family_columns", family->shape.columns);
    facts.add_count("family_core", family->core.size());
    facts.add_count("family_looks", family->looks.looks());
    std::vector<int> sizes{static_cast<int>(family->inputs.size())};
    for (const Layer& layer : family->layers) sizes.push_back(layer.outputs);
    facts.add_counts("family_layers", sizes);
    weights += weight_count(family->layers);
  }
  facts.add_count("weights", weights);
  facts.add_texts("notes", network.notes);
  return facts;
}

}  // namespace

void run_info(const InfoArguments& arguments, const Communicator& world) {
  const std::string& file = arguments.file;
  if (arguments.sample || !arguments.plot.empty()) {
    throw Error(fmt::format("{}: --sample and --plot need a dataset, and this is none", file));
  }
  const auto tell = [&](const auto& content) {
    require_same(world, "files", content);
    const Facts facts = describe(content);
    if (world.is_leader()) print(arguments.json ? facts.json() : facts.text());
  };
  if (kind_of_file(file) == FileKind::model) {
    tell(network_of(read_model_file(file)));
  } else {
    tell(read_problem_file(file, arguments.relax));
  }
}

}  // namespace smm::cli
