// What each command was asked to do. An empty string or optional is a flag that was not given.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "smm/solver.hpp"

namespace smm::cli {

struct GenerateArguments {
  std::string config;  ///< A path, or the name of a stock config.
  std::string out;
  std::optional<std::uint64_t> seed;
  std::optional<std::int64_t> samples;
  std::optional<int> threads;
};

struct TrainArguments {
  std::string config;
  std::string data;
  std::string out;
  std::optional<std::uint64_t> seed;
  std::optional<int> epochs;
  bool resume = false;
  std::string plot;
};

struct TuneArguments {
  std::string config;
  std::string model;
  std::string out;
  std::optional<std::uint64_t> seed;
  std::optional<int> generations;
  std::optional<int> threads;
};

struct EvaluateArguments {
  std::vector<std::string> inputs;  ///< A config, problem files or both. Never empty.
  std::vector<std::string> models;  ///< Empty for the shipped one.
  std::optional<std::uint64_t> seed;
  std::optional<int> threads;
  bool relax = false;
  bool json = false;
};

struct SolveArguments {
  std::string file;
  Method method = Method::automatic;
  Guide guide = Guide::network;
  std::optional<Walk> walk;
  std::string model;
  bool no_fallback = false;
  bool literal = false;
  std::string start;
  double tolerance = Options{}.tolerance;
  double time_limit = kInfinity;
  std::optional<std::int64_t> step_limit;
  std::optional<int> threads;
  bool relax = false;
  bool json = false;
  bool log = false;
  bool explain = false;
  bool ranging = false;
  std::string write_basis;
  std::string trace;
  std::string plot;
  std::string out;
  std::vector<std::string> keep;
  Device device = Device::cpu;
};

struct ConvertArguments {
  std::string file;
  std::string out;
  bool relax = false;
};

struct InfoArguments {
  std::string file;
  std::optional<std::int64_t> sample;  ///< Counted from 0.
  std::string plot;
  bool relax = false;
  bool json = false;
};

using Arguments = std::variant<GenerateArguments, TrainArguments, TuneArguments, EvaluateArguments,
                               SolveArguments, ConvertArguments, InfoArguments>;

}  // namespace smm::cli
