#include "cli/outputs.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <set>
#include <system_error>
#include <utility>
#include <variant>

#include "cli/recipe/recipe.hpp"
#include "core/io/atomic_file.hpp"
#include "core/io/formats/problem_files.hpp"
#include "datasets/shards.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* kConfig = "the config";
constexpr const char* kModel = "the model";
constexpr const char* kStart = "the start";

// Devices and pipes are not replaced, so any number of uses may share one.
bool is_replaceable(const std::string& path) {
  std::error_code unknown;
  const fs::file_type type = fs::status(path, unknown).type();
  return !path.empty() && (type == fs::file_type::regular || type == fs::file_type::not_found);
}

bool overwrites(const std::string& output, const std::string& file) {
  if (!is_replaceable(output) || !is_replaceable(file)) return false;
  std::error_code absent;
  return fs::equivalent(output, file, absent) || written_path(output) == written_path(file);
}

bool holds(const std::string& folder, const std::string& file) {
  std::error_code absent;
  return fs::equivalent(folder, fs::canonical(file, absent).parent_path(), absent);
}

[[noreturn]] void refuse(std::string_view output, std::string_view output_role,
                         std::string_view other, std::string_view other_role) {
  throw Error(fmt::format("{}: {} would overwrite {}, which is {}; choose another name", output,
                          output_role, other, other_role));
}

}  // namespace

Outputs::Outputs(const Arguments& arguments) {
  std::visit([this](const auto& command) { this->declare(command); }, arguments);
}

void Outputs::protect(const std::string& input, std::string_view role) const {
  for (const Output& output : outputs_) {
    if (output.replaces == role) continue;
    if (output.is_folder ? holds(output.path, input) : overwrites(output.path, input))
      refuse(output.path, output.role, input, role);
    if (input == "-" && overwrites(output.path, "/dev/stdin"))
      refuse(output.path, output.role, "standard input", role);
  }
}

void Outputs::protect(const Recipe& recipe) const {
  protect(recipe.path, kConfig);
  std::set<std::string> paths;
  for (const Family& family : recipe.problems) paths.insert(family.path);
  for (const EvaluationSet& set : recipe.evaluation) paths.insert(set.family.path);
  for (const std::string& path : paths) {
    for (const std::string& file : files_of_problems(path))
      protect(file, "a problem file of " + recipe.path);
  }
}

void Outputs::add(Output output) {
  if (output.path.empty()) return;
  for (const Output& other : outputs_) {
    if (overwrites(output.path, other.path) || overwrites(other.path, output.path))
      refuse(output.path, output.role, other.path, other.role);
  }
  outputs_.push_back(std::move(output));
}

void Outputs::add_with_checkpoint(const std::string& path, std::string_view replaces) {
  add({path, "the file of --out", replaces});
  add({checkpoint_path(path), "the checkpoint of --out"});
}

void Outputs::protect_problem(const std::string& path) const {
  if (outputs_.empty()) return;
  for (const std::string& file : files_of_problem(path))
    protect(file, file == path ? "the problem" : "a part of " + path);
}

void Outputs::declare(const SolveArguments& arguments) {
  add({arguments.out, "the file of --out"});
  add({arguments.trace, "the file of --trace"});
  add({arguments.plot, "the file of --plot"});
  add({arguments.write_basis, "the file of --write-basis",
       arguments.start.ends_with(".bas") ? kStart : ""});
  protect_problem(arguments.file);
  protect(arguments.model, kModel);
  protect(arguments.start, kStart);
}

void Outputs::declare(const ConvertArguments& arguments) {
  add({arguments.out, "the converted file"});
  protect_problem(arguments.file);
}

void Outputs::declare(const InfoArguments& arguments) {
  add({arguments.plot, "the file of --plot"});
  protect(arguments.file, "the file to describe");
}

void Outputs::declare(const GenerateArguments& arguments) {
  add_with_checkpoint(arguments.out);
  add({.path = written_path(arguments.out).append(kShardFolderSuffix),
       .role = "the shards of --out",
       .is_folder = true});
  protect(arguments.config, kConfig);
}

void Outputs::declare(const TrainArguments& arguments) {
  add_with_checkpoint(arguments.out);
  add({arguments.plot, "the file of --plot"});
  protect(arguments.config, kConfig);
  protect(arguments.data, "the dataset");
}

void Outputs::declare(const TuneArguments& arguments) {
  add_with_checkpoint(arguments.out, kModel);
  protect(arguments.config, kConfig);
  protect(arguments.model, kModel);
}

}  // namespace smm::cli
