#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/evaluation/tuning_settings.hpp"
#include "core/surface/image/task.hpp"
#include "generator/dataset_settings.hpp"
#include "generator/family.hpp"
#include "infer/learn/learning_settings.hpp"
#include "model/train/apex_settings.hpp"
#include "model/train/training_settings.hpp"

namespace smm {

/// Unseen problems to measure a model on.
struct EvaluationSet {
  std::string name;
  int count = 100;
  Family family;
};

/// All that a config says; docs/configs.md explains each key.
struct Recipe {
  std::uint64_t seed = 1;
  std::vector<Family> problems;  ///< Never empty.
  Field field;
  std::vector<int> hidden = {16};
  DatasetSettings dataset;
  TrainingSettings training;
  TuningSettings tuning;
  ApexSettings apex;
  /// If set, generate and train learn the start for the one family in `problems`.
  std::optional<LearningSettings> learning;
  std::vector<EvaluationSet> evaluation;  ///< Never empty.
  std::string text;                       ///< The config itself, as UTF-8.
  std::string path;                       ///< Where it was read from.
};

/// `text` is clean UTF-8. `name` is the config's path: for messages, and as the place that
/// relative paths start from. Throws Error, naming file, line and cause.
Recipe parse_recipe(std::string_view text, std::string_view name);

/// Reads a file or, where there is no such file, the stock config of that name. Throws Error.
Recipe read_recipe(const std::string& path_or_name);

}  // namespace smm
