#include "cli/recipe/recipe.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <variant>

#include "cli/recipe/families.hpp"
#include "cli/recipe/section.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

using config::Section;

constexpr int kConfigFormatVersion = 1;
constexpr int kMillion = 1'000'000;
constexpr std::int64_t kMaxSamples = 1'000'000'000'000;
constexpr int kMaxShards = 4096;
constexpr std::size_t kMaxHiddenLayers = 16;
constexpr int kMaxHiddenWidth = 4096;
constexpr std::int64_t kNoisyScenarios = 20'000;
constexpr int kApexProblems = 200;
constexpr double kMaxApexEntries = 1e9;
// Training keeps about ten copies of the weights: 4 GB at this size.
constexpr double kMaxWeights = 1e8;

// Before any other key: a later version's keys would otherwise be called misspelt.
void check_version(const Section& top) {
  int version = kConfigFormatVersion;
  top.read("format_version", version, 1, std::numeric_limits<int>::max());
  if (version != kConfigFormatVersion) {
    top.fail("format_version",
             fmt::format("the config has format version {}, and this smm reads version {}", version,
                         kConfigFormatVersion));
  }
}

// Refuses the settings of other tasks, and any key that no task has.
const Task& read_task(const Section& section) {
  std::vector<std::string_view> names;
  std::vector<std::string_view> keys{"kind"};
  for (const Task& task : tasks()) {
    names.push_back(task.name);
    for (const FieldSetting& setting : task.settings) {
      if (std::ranges::count(keys, setting.name) == 0) keys.push_back(setting.name);
    }
  }
  section.allow(keys);
  Field field;
  section.choose("kind", field.kind, names);
  const Task& task = task_of(field);
  for (const std::string_view key : std::span(keys).subspan(1)) {
    if (std::ranges::count(task.settings, key, &FieldSetting::name) == 0)
      section.forbid({key}, fmt::format("for the kind \"{}\"", task.name));
  }
  return task;
}

Field read_field(const Section& section, const Family& first) {
  const Task& task = read_task(section);
  Field field{.kind = task.kind};
  if (task.fixes_dimension) {
    if (first.kind == FamilyKind::files && !section.has("dimension")) {
      section.fail("kind", "this field needs a dimension: the files' number of variables");
    }
    field.dimension = first.max_variables;
  }
  for (const FieldSetting& setting : task.settings) {
    const auto read = [&]<typename Number>(Number Field::*member) {
      section.read(setting.name, field.*member, static_cast<Number>(setting.low),
                   static_cast<Number>(setting.high));
    };
    std::visit(read, setting.member);
  }
  try {
    validate(field);
  } catch (const Error& error) {
    const std::string_view cause = error.what();
    const auto named = std::ranges::find_if(task.settings, [&](const FieldSetting& setting) {
      return cause.find(fmt::format("field.{}", setting.name)) != std::string_view::npos;
    });
    section.fail(named != task.settings.end() ? named->name : "kind", cause);
  }
  return field;
}

void read_network(const Section& section, const Field& field, std::vector<int>& hidden) {
  section.allow({"hidden"});
  section.read("hidden", hidden, 1, kMaxHiddenWidth);
  if (hidden.size() > kMaxHiddenLayers) {
    section.fail("hidden", fmt::format("network.hidden has {} layers; the limit is {}",
                                       hidden.size(), kMaxHiddenLayers));
  }
  double weights = 0.0;
  double inputs = input_size(field);
  for (const int width : hidden) {
    weights += inputs * width;
    inputs = width;
  }
  weights += inputs * output_size(field);
  if (weights > kMaxWeights) {
    section.fail("hidden", fmt::format("the network would have {:.3g} weights; the limit is {:.3g}",
                                       weights, kMaxWeights));
  }
}

void read(const Section& section, DatasetSettings& dataset) {
  section.allow({"samples", "shards"});
  section.read("samples", dataset.samples, 1, kMaxSamples);
  section.read("shards", dataset.shards, 1, kMaxShards);
}

void read(const Section& section, TrainingSettings& training) {
  section.allow({"epochs", "batch_size", "learning_rate", "validation_share"});
  section.read("epochs", training.epochs, 0, kMillion);
  section.read("batch_size", training.batch_size, 1, kMillion);
  section.read("learning_rate", training.learning_rate, 1e-9, 1.0);
  section.read("validation_share", training.validation_share, 0.001, 0.5);
}

void read(const Section& section, TuningSettings& tuning) {
  section.allow(
      {"generations", "pairs", "problems", "noise", "learning_rate", "validation_problems"});
  section.read("generations", tuning.generations, 0, kMillion);
  section.read("pairs", tuning.pairs, 1, 10'000);
  section.read("problems", tuning.problems, 1, 10'000);
  section.read("noise", tuning.noise, 1e-9, 10.0);
  section.read("learning_rate", tuning.learning_rate, 1e-9, 1.0);
  section.read("validation_problems", tuning.validation_problems, 1, kMillion);
}

// Also sets how many scenarios there are, unless [dataset] says otherwise.
void read_learning(const Section& top, Recipe& recipe) {
  const Family& family = recipe.problems.front();
  if (!top.has("learning") &&
      std::ranges::count(recipe.problems, FamilyKind::scenarios, &Family::kind) == 0)
    return;
  if (recipe.problems.size() > 1 || family.path.empty()) {
    top.fail(
        "problems",
        "learning needs a single [[problems]] table, of the family \"scenarios\" or \"files\"");
  }
  top.forbid({"field", "network", "training"}, "where one family is learned");
  const bool has_noise = family.cost_noise > 0.0 || family.rhs_noise > 0.0;
  recipe.dataset.samples = has_noise ? kNoisyScenarios : kMaxSamples;
  LearningSettings& learning = recipe.learning.emplace();
  const Section section = top.table("learning");
  section.allow({"examples", "hidden", "epochs", "batch_size", "learning_rate"});
  section.read("examples", learning.examples, 1, kMillion);
  section.read("hidden", learning.hidden, 1, kMaxHiddenWidth);
  if (learning.hidden.size() > kMaxHiddenLayers)
    section.fail("hidden", fmt::format("learning.hidden may have {} layers", kMaxHiddenLayers));
  section.read("epochs", learning.epochs, 0, kMillion);
  section.read("batch_size", learning.batch_size, 1, kMillion);
  section.read("learning_rate", learning.learning_rate, 1e-9, 1.0);
}

void read(const Section& section, int least_rounds, ApexLesson& lesson) {
  lesson.problems = kApexProblems;
  section.read("problems", lesson.problems, 2, kMillion);
  section.read("walls", lesson.walls, 40, 4000);
  if (0.25 * lesson.problems * lesson.walls * lesson.walls > kMaxApexEntries)
    section.fail("problems", "so many problems of so many walls would take more than 4 GB");
  section.read("rounds", lesson.rounds, least_rounds, 16);
  section.read("epochs", lesson.epochs, 0, kMillion);
  section.read("learning_rate", lesson.learning_rate, 1e-9, 1.0);
}

ApexSettings read_apex(const Section& top) {
  constexpr std::string_view kFits[] = {"network", "scalars"};
  const Section section = top.table("apex");
  section.allow({"problems", "walls", "rounds", "epochs", "learning_rate", "late", "fit",
                 "evaluation_orders", "evaluation_count"});
  ApexSettings apex;
  read(section, 2, apex.early);
  if (section.has("late")) {
    const Section late = section.table("late");
    late.allow({"problems", "walls", "rounds", "epochs", "learning_rate"});
    read(late, 1, apex.late);
  }
  section.choose("fit", apex.scalars_only, kFits);
  section.read("evaluation_orders", apex.evaluation_orders, 4, 4000);
  section.read("evaluation_count", apex.evaluation_count, 1, kMillion);
  return apex;
}

}  // namespace

Recipe parse_recipe(std::string_view text, std::string_view name) {
  const config::Value document = config::parse_document(text, name);
  const Section top(document, name);
  check_version(top);
  // A stored config may have a [pricing] table, which nothing reads.
  top.allow({"format_version", "seed", "problems", "field", "network", "dataset", "training",
             "tuning", "pricing", "apex", "learning", "evaluation"});

  Recipe recipe;
  recipe.text = text;
  recipe.path = name;
  auto seed = static_cast<std::int64_t>(recipe.seed);
  top.read("seed", seed, 0, std::numeric_limits<std::int64_t>::max());
  recipe.seed = seed;

  const std::vector<Section> problems = top.tables("problems");
  if (problems.empty()) top.fail("problems", "a config needs at least one [[problems]] table");
  for (const Section& section : problems) {
    recipe.problems.push_back(config::read_problems(section, name));
  }
  read_learning(top, recipe);
  recipe.field = read_field(top.table("field"), recipe.problems.front());
  for (std::size_t k = 0; k < problems.size(); ++k) {
    config::require_fit(problems[k], recipe.problems[k], recipe.field);
  }
  read_network(top.table("network"), recipe.field, recipe.hidden);
  read(top.table("dataset"), recipe.dataset);
  read(top.table("training"), recipe.training);
  read(top.table("tuning"), recipe.tuning);
  if (top.has("apex") && task_of(recipe.field).fixes_dimension)
    top.fail("apex", "a start network needs the face-aligned field beside it");
  if (top.has("apex")) recipe.apex = read_apex(top);
  recipe.evaluation = config::read_evaluation(top, recipe);
  return recipe;
}

}  // namespace smm
