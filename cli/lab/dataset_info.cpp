#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "cli/commands.hpp"
#include "cli/facts.hpp"
#include "cli/outputs.hpp"
#include "cli/plot/sample_picture.hpp"
#include "cli/recipe/recipe.hpp"
#include "cli/same_inputs.hpp"
#include "core/io/atomic_file.hpp"
#include "core/surface/image/field_text.hpp"
#include "datasets/answers.hpp"
#include "datasets/data_fingerprint.hpp"
#include "datasets/family_data.hpp"
#include "datasets/reader.hpp"
#include "datasets/summary.hpp"
#include "generator/problem_source.hpp"
#include "generator/sampler.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

// In the text, a line for each `columns` of the values.
template <typename Number>
void add_numbers(Facts& facts, const std::string& key, const std::vector<Number>& values,
                 std::size_t count, std::size_t columns) {
  std::string text;
  for (std::size_t k = 0; k < count; ++k) {
    if (k > 0) text += k % columns == 0 ? '\n' : ' ';
    text += fmt::format("{:.4g}", values[k]);
  }
  facts.add(key, text, json_numbers(std::span(values).first(count)));
}

Facts describe_dataset(DatasetReader& reader) {
  const DatasetHeader& header = reader.header();
  const DatasetSummary summary = summarize(reader);
  Facts facts;
  facts.add_text("kind", "dataset");
  facts.add_count("samples", reader.size());
  facts.add_count("problems", summary.problems);
  facts.add_text("field", field_text(header.field));
  facts.add_counts("image_shape", std::vector{view_count(header.field), input_size(header.field)});
  facts.add_count("min_variables", summary.min_variables);
  facts.add_count("max_variables", summary.max_variables);
  facts.add_counts("by_active_rows", summary.by_active_rows);
  facts.add_count("shards", reader.shard_count());
  facts.add_count("seed", header.seed);
  facts.add_text("config", header.config.substr(0, header.config.find_last_not_of('\n') + 1));
  return facts;
}

Json json_problem(const Problem& problem) {
  Json rows = Json::array();
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const Matrix::Row row = problem.matrix.row(i);
    Json columns = Json::array();
    for (std::size_t k = 0; k < row.values.size(); ++k) columns.push_back(row.column(k));
    rows.push_back({{"columns", std::move(columns)}, {"values", json_numbers(row.values)}});
  }
  return {{"sense", problem.sense == Sense::minimize ? "minimize" : "maximize"},
          {"cost", json_numbers<double>(problem.cost)},
          {"offset", json_number(problem.offset)},
          {"rows", std::move(rows)},
          {"row_lower", json_numbers<double>(problem.row_lower)},
          {"row_upper", json_numbers<double>(problem.row_upper)},
          {"lower", json_numbers<double>(problem.lower)},
          {"upper", json_numbers<double>(problem.upper)}};
}

Recipe recipe_of(const DatasetReader& reader) {
  const DatasetHeader& header = reader.header();
  return parse_recipe(header.config,
                      header.config_path.empty() ? reader.path() : header.config_path);
}

// A dataset holds no problems, only the recipe and the numbers to draw them again.
void add_problem(Facts& facts, const DatasetReader& reader, const Samples& sample) {
  const DatasetHeader& header = reader.header();
  const ProblemSource source(recipe_of(reader).problems, header.seed, Purpose::training);
  const Problem problem = source.draw(sample.problems[0]).problem;
  if (problem.matrix.columns() != sample.dimensions[0]) {
    throw Error(fmt::format("it had {} variables and now has {}", sample.dimensions[0],
                            problem.matrix.columns()));
  }
  Samples walk;
  sample_walk(source, sample.problems[0], header.field, walk);
  const auto point = std::span(sample.points).first(sample.dimensions[0]);
  if (std::search(walk.points.begin(), walk.points.end(), point.begin(), point.end()) ==
      walk.points.end()) {
    warn(
        "the problem's walk no longer passes this very point: its files, this program or the "
        "processor differ from those that made the dataset");
  }
  facts.add_number("objective", std::inner_product(point.begin(), point.end(), problem.cost.begin(),
                                                   problem.offset));
  facts.add("lp",
            fmt::format("{} rows, {} columns; --json gives its data", problem.matrix.rows(),
                        problem.matrix.columns()),
            json_problem(problem));
}

Facts describe_sample(DatasetReader& reader, std::uint64_t index) {
  constexpr std::size_t kNumbersALine = 8;
  const Field& field = reader.header().field;
  Samples sample;
  reader.read(index, 1, Columns::all, sample);
  Facts facts;
  facts.add_text("kind", "sample");
  facts.add_count("sample", index);
  facts.add_count("problem", sample.problems[0]);
  facts.add_count("step", sample.steps[0]);
  facts.add_count("variables", sample.dimensions[0]);
  facts.add_count("active_rows", sample.active_rows[0]);
  add_numbers(facts, "point", sample.points, sample.dimensions[0], kNumbersALine);
  add_numbers(facts, "direction", sample.directions, sample.dimensions[0], kNumbersALine);
  add_numbers(facts, "label", sample.labels, sample.labels.size(), kNumbersALine);
  add_numbers(facts, "image", sample.images, sample.images.size(),
              view_count(field) > 1 ? input_size(field) : kNumbersALine);
  try {
    add_problem(facts, reader, sample);
  } catch (const Error& error) {
    warn(fmt::format("the sample's problem cannot be drawn again: {}", error.what()));
  }
  return facts;
}

void draw_sample(DatasetReader& reader, std::uint64_t index, const std::string& path) {
  Samples sample;
  reader.read(index, 1, Columns::training, sample);
  write_file(path,
             plot::sample_picture(reader.header().field, sample, fmt::format("Sample {}", index)));
}

void check_plot(const InfoArguments& arguments, const DatasetReader& reader) {
  const Outputs outputs(arguments);
  for (const std::string& file : reader.files())
    outputs.protect(file, "a part of " + reader.path());
  // The path is recorded just where the config names problem files.
  if (!reader.header().config_path.empty()) outputs.protect(recipe_of(reader));
  require_writable(arguments.plot);
}

}  // namespace

void run_dataset_info(const InfoArguments& arguments, const Communicator& world) {
  if (is_family_dataset(arguments.file)) return run_family_info(arguments, world);
  if (is_answers_file(arguments.file)) {
    if (arguments.sample) throw Error(arguments.file + ": --sample has no use with answers");
    if (world.is_leader()) report_answers(arguments.file, arguments.json, arguments.plot);
    return;
  }
  DatasetReader reader(arguments.file);
  if (world.size() > 1) require_agreement(world, "files", spot_fingerprint(reader));
  if (!world.is_leader()) return;
  if (!arguments.plot.empty()) check_plot(arguments, reader);
  if (reader.has_moved_shards()) {
    warn(
        fmt::format("{}: its folder of shards was renamed or copied, which other HDF5 readers "
                    "cannot follow; generate it again under mpirun, which keeps the shards",
                    arguments.file));
  }
  const Facts facts =
      arguments.sample ? describe_sample(reader, *arguments.sample) : describe_dataset(reader);
  print(arguments.json ? facts.json() : facts.text());
  if (!arguments.plot.empty()) draw_sample(reader, arguments.sample.value_or(0), arguments.plot);
}

}  // namespace smm::cli
