#include "cli/recipe/families.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

namespace smm::config {
namespace {

// In the order of FamilyKind and of Start.
constexpr std::array<std::string_view, 9> kFamilyNames = {"dense",    "sparse",   "degenerate",
                                                          "authors",  "planning", "network",
                                                          "covering", "files",    "scenarios"};
constexpr std::array<std::string_view, 3> kStartNames = {"default", "vertex", "mixed"};

constexpr int kMaxVariables = 2000;
// A dense problem of this size takes 800 MB, and each thread holds one.
constexpr double kMaxCoefficients = 1e8;
constexpr int kMaxEvaluationCount = 1'000'000;

std::string_view name_of(FamilyKind kind) {
  return kFamilyNames.at(static_cast<std::size_t>(kind));
}

void allow_family_keys(const Section& section, std::vector<std::string_view> keys) {
  keys.insert(keys.end(), {"family", "variables", "rows_per_variable", "start", "path",
                           "cost_noise", "rhs_noise"});
  section.allow(keys);
}

void read_files(const Section& section, std::string_view config_path, Family& family) {
  if (!section.has("path"))
    section.fail("path", fmt::format("the family \"{}\" needs a path", name_of(family.kind)));
  section.read("path", family.path);
  family.path = (std::filesystem::path(config_path).parent_path() / family.path).string();
  section.read("cost_noise", family.cost_noise, 0.0, 10.0);
  section.read("rhs_noise", family.rhs_noise, 0.0, 10.0);
}

void read_size(const Section& section, Family& family) {
  std::vector<int> range = {family.min_variables, family.max_variables};
  section.read("variables", range, 2, kMaxVariables);
  if (range.empty() || range.size() > 2 || range.front() > range.back()) {
    section.fail("variables", "variables must be one number, or [least, most]");
  }
  family.min_variables = range.front();
  family.max_variables = range.back();
  section.read("rows_per_variable", family.rows_per_variable, 0.1, 1e6);
  const double coefficients = family.rows_per_variable * range.back() * range.back();
  if (coefficients > kMaxCoefficients) {
    section.fail("rows_per_variable",
                 fmt::format("these problems would have {:.3g} coefficients; the limit is {:.3g}",
                             coefficients, kMaxCoefficients));
  }
}

Family read_family(const Section& section, std::string_view config_path) {
  Family family;
  if (!section.has("family")) {
    section.fail("family", "this table needs a family, as in family = \"dense\"");
  }
  section.choose("family", family.kind, kFamilyNames);
  section.choose("start", family.start, kStartNames);
  const std::string reason = fmt::format("for the family \"{}\"", name_of(family.kind));
  if (family.kind == FamilyKind::scenarios) section.forbid({"cost_noise", "rhs_noise"}, reason);
  if (family.kind >= FamilyKind::files) {
    section.forbid({"variables", "rows_per_variable"}, reason);
    read_files(section, config_path, family);
  } else {
    section.forbid({"path", "cost_noise", "rhs_noise"}, reason);
    if (family.kind >= FamilyKind::planning) section.forbid({"rows_per_variable"}, reason);
    read_size(section, family);
  }
  return family;
}

bool is_taken(std::string_view name, const std::vector<EvaluationSet>& sets) {
  return std::any_of(sets.begin(), sets.end(),
                     [&](const EvaluationSet& set) { return set.name == name; });
}

// "dense", then "dense-2", and so on.
std::string free_name(const Family& family, const std::vector<EvaluationSet>& sets) {
  std::string name(name_of(family.kind));
  for (int k = 2; is_taken(name, sets); ++k) name = fmt::format("{}-{}", name_of(family.kind), k);
  return name;
}

}  // namespace

Family read_problems(const Section& section, std::string_view config_path) {
  allow_family_keys(section, {"weight"});
  Family family = read_family(section, config_path);
  section.read("weight", family.weight, 1e-6, 1e6);
  return family;
}

std::vector<EvaluationSet> read_evaluation(const Section& top, const Recipe& recipe) {
  std::vector<EvaluationSet> sets;
  for (const Section& section : top.tables("evaluation")) {
    allow_family_keys(section, {"name", "count"});
    EvaluationSet set;
    set.family = read_family(section, recipe.path);
    require_fit(section, set.family, recipe.field);
    set.name = free_name(set.family, sets);
    section.read("name", set.name);
    if (is_taken(set.name, sets)) {
      section.fail("name", fmt::format("there is already an evaluation \"{:.80}\"", set.name));
    }
    section.read("count", set.count, 1, kMaxEvaluationCount);
    sets.push_back(set);
  }
  if (!sets.empty()) return sets;
  for (const Family& family : recipe.problems) {
    sets.push_back({.name = free_name(family, sets), .family = family});
  }
  return sets;
}

void require_fit(const Section& section, const Family& family, const Field& field) {
  // The size of the user's files is known only once they are read.
  if (!task_of(field).fixes_dimension || family.kind == FamilyKind::files) return;
  if (family.min_variables == field.dimension && family.max_variables == field.dimension) return;
  const std::string variables =
      family.min_variables == family.max_variables
          ? std::to_string(family.min_variables)
          : fmt::format("{} to {}", family.min_variables, family.max_variables);
  section.fail("variables",
               fmt::format("these problems have {} variables, but the field's fixed frame has "
                           "dimension {}; make them equal, or use the face-aligned field",
                           variables, field.dimension));
}

}  // namespace smm::config
