#include <algorithm>
#include <filesystem>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/lab/evaluation_report.hpp"
#include "cli/recipe/recipe.hpp"
#include "cli/same_inputs.hpp"
#include "cli/solve_input.hpp"
#include "core/io/formats/file_name.hpp"
#include "generator/problem_source.hpp"
#include "model/apex_weights.hpp"
#include "model/family/family_model.hpp"
#include "model/network.hpp"

namespace smm::cli {
namespace {

namespace fs = std::filesystem;

// A .toml file, or a bare word that names no file and so must name a stock config.
bool is_config(const std::string& input) {
  const fs::path path(input);
  std::error_code ignored;
  return path.extension() == ".toml" || (input != "-" && !path.has_extension() &&
                                         !path.has_parent_path() && !fs::exists(path, ignored));
}

void add_model(const std::string& name, const Model& model, std::vector<Contender>& contenders) {
  Options options;
  options.model = model;
  contenders.push_back({name, options});
  if (!task_of(network_of(model).field).snaps) return;
  options.snap = false;
  contenders.push_back({name + " (literal)", options});
}

std::vector<Contender> contenders_of(const EvaluateArguments& arguments, std::uint64_t seed) {
  std::vector<Contender> contenders;
  if (arguments.models.empty()) add_model("shipped", Model(), contenders);
  for (const std::string& path : arguments.models)
    add_model(fs::path(path).stem().string(), read_model_file(path), contenders);
  const Network& first = network_of(contenders.front().options.model);
  Network untrained = untrained_network(first.field, hidden_sizes(first), seed);
  if (!ApexWeights::of(first).is_empty()) {
    set_control_apex(untrained, seed);
  } else if (!family_of(first.parts)) {
    // Parts that nothing reads still keep a model from implying the surface method.
    untrained.parts = first.parts;
  }
  add_model("untrained", make_model(std::move(untrained)), contenders);
  add_rules(contenders);
  return contenders;
}

// A pattern such as *.mtx names all five files of a set.
bool is_part_of_a_set(const std::string& path, std::span<const std::string> inputs) {
  return path.ends_with(".mtx") && std::ranges::any_of(inputs, [&](const std::string& first) {
           return first.ends_with(".mtx") &&
                  path.starts_with(first.substr(0, first.size() - 4) + "_") &&
                  !fs::exists(mtx_part_path(path, "_b"));
         });
}

std::vector<Problem> read_problems(std::span<const std::string> inputs, bool relax) {
  std::vector<Problem> problems;
  for (const std::string& input : inputs) {
    if (is_part_of_a_set(input, inputs)) continue;
    for (const std::string& path : problem_paths(input))
      problems.push_back(read_problem_file(path, relax));
  }
  return problems;
}

}  // namespace

void run_evaluate(const EvaluateArguments& arguments, const Communicator& world) {
  end_at_interrupt(world.is_leader() ? "smm: stopped before the evaluation was whole\n" : "");
  std::span<const std::string> inputs = arguments.inputs;
  Recipe recipe;
  if (is_config(inputs.front())) {
    recipe = read_recipe(inputs.front());
    inputs = inputs.subspan(1);
  }
  const std::uint64_t seed = arguments.seed.value_or(recipe.seed);
  const std::vector<Contender> contenders = contenders_of(arguments, seed);
  const std::vector<Problem> files = read_problems(inputs, arguments.relax);
  require_same(world, "configs, problems or numbers of models", recipe.text, files,
               contenders.size());
  for (const Contender& contender : contenders)
    require_same(world, "models", contender.options.model);

  std::vector<NamedScores> sets;
  const auto add_set = [&](const std::string& name, const InstanceSupply& supply, int count,
                           int max_variables) {
    sets.push_back({name, evaluate(supply, count, max_variables, contenders, world,
                                   arguments.threads.value_or(0))});
  };
  for (const EvaluationSet& set : recipe.evaluation) {
    // Each set has its own run of numbers, so that the sets are independent samples.
    const std::uint64_t first = std::uint64_t{sets.size()} << 32U;
    const ProblemSource source({set.family}, seed, Purpose::evaluation);
    require_same(world, "problem files", source.files_fingerprint());
    add_set(
        set.name, [&](std::uint64_t i) { return source.draw(first + i); }, set.count,
        source.max_variables());
  }
  if (!files.empty()) {
    const Problem& widest =
        *std::ranges::max_element(files, {}, [](const Problem& p) { return p.cost.size(); });
    add_set(
        "files",
        [&](std::uint64_t i) {
          return Instance{files[i], {}};
        },
        static_cast<int>(files.size()), widest.matrix.columns());
  }
  if (!world.is_leader()) return;
  const std::size_t models = std::max<std::size_t>(arguments.models.size(), 1);
  const std::vector<StartScores> starts =
      evaluate_starts(std::span(contenders).first(models), recipe.apex.evaluation_orders,
                      recipe.apex.evaluation_count, seed);
  print(arguments.json ? evaluation_json(contenders, sets, starts)
                       : evaluation_text(contenders, sets, starts));
}

}  // namespace smm::cli
