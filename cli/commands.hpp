// The commands, by the program that holds them. Each throws Error for a bad call or bad input,
// and writes its results to standard output. Those with work to save throw Stopped at an interrupt.
#pragma once

#include "cli/arguments.hpp"
#include "cli/program.hpp"
#include "ranks/communicator.hpp"

namespace smm {
struct Recipe;
}

namespace smm::cli {

// smm, and smm-lab for ranks
ExitStatus run_solve(const SolveArguments& arguments, const Communicator& world);
void run_info(const InfoArguments& arguments,
              const Communicator& world);  ///< Of a problem or a model.

// smm-lab
ExitStatus run_solve_scenarios(const SolveArguments& arguments, const Communicator& world);
/// Prints their summary, and draws it if a picture is named. Says whether all have a verdict.
ExitStatus report_answers(const std::string& path, bool as_json, const std::string& picture);
void run_generate(const GenerateArguments& arguments, const Communicator& world);
void run_tune(const TuneArguments& arguments, const Communicator& world);
void run_evaluate(const EvaluateArguments& arguments, const Communicator& world);
void run_dataset_info(const InfoArguments& arguments, const Communicator& world);
/// For a recipe that learns one family. It is the leader's work alone.
void run_generate_family(const GenerateArguments& arguments, const Recipe& recipe);
void run_family_info(const InfoArguments& arguments, const Communicator& world);

// smm-train
void run_train(const TrainArguments& arguments, const Communicator& world);
void run_train_family(const TrainArguments& arguments, const Recipe& recipe);

}  // namespace smm::cli
