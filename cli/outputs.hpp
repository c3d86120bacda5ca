// Keeps a command from writing over its inputs, or one output over another.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/arguments.hpp"

namespace smm {
struct Recipe;
}

namespace smm::cli {

/// All that a command may write or remove: with checkpoints, drafts and shards. Every function
/// throws an Error that names both files if an output would harm the other one.
class Outputs {
 public:
  /// Compares them with each other, and with the inputs that the arguments name.
  explicit Outputs(const Arguments& arguments);

  /// For inputs that only another input names. `role` says in the message what the file is.
  void protect(const std::string& input, std::string_view role) const;
  /// The config and every problem that it names, also for other commands.
  void protect(const Recipe& recipe) const;

 private:
  struct Output {
    std::string path;
    std::string_view role;
    std::string_view replaces = {};  ///< The role of an input that it is meant to replace, if any.
    bool is_folder = false;
  };

  void add(Output output);
  void add_with_checkpoint(const std::string& path, std::string_view replaces = {});
  void protect_problem(const std::string& path) const;

  void declare(const SolveArguments& arguments);
  void declare(const ConvertArguments& arguments);
  void declare(const InfoArguments& arguments);
  void declare(const GenerateArguments& arguments);
  void declare(const TrainArguments& arguments);
  void declare(const TuneArguments& arguments);
  void declare(const EvaluateArguments& /*arguments*/) {}

  std::vector<Output> outputs_;
};

}  // namespace smm::cli
