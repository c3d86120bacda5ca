// The prose of --help. That of each flag stands with the flag, in command_line.cpp.
#pragma once

namespace smm::cli {

struct CommandHelp {
  const char* name;
  const char* summary;
  const char* examples;
};

inline constexpr CommandHelp kProgramHelp{
    "smm",
    "Linear programming with proven verdicts, by the simplex or the Surface Movement Method.",
    R"(Examples:
  smm solve plan.mps
  smm generate quick --out data.h5
  smm train quick --data data.h5 --out model.safetensors
  smm solve plan.mps --model model.safetensors

Each command has its own --help.
Exit status: 0 for a proven verdict or finished work, 1 for a solve that stopped without a
verdict, 2 for a bad call or bad input.)"};

inline constexpr CommandHelp kSolveHelp{"solve", "Solve a linear program and check the proof",
                                        R"(Examples:
  smm solve plan.mps
  smm solve plan.mps --explain --ranging
  smm solve monday.lp --json > monday.json
  smm solve tuesday.lp --start monday.json
  smm solve today.lp --start plan.bas --write-basis plan.bas
  smm solve large.mps.gz --time-limit 60
  smm solve plan.mps --method surface --model model.safetensors
  smm solve scenarios.h5 --out answers.h5 --keep x,duals --plot summary.svg

Ctrl-C stops the walk and prints the best feasible point so far. A run on scenarios that was
stopped or killed goes on where it was.)"};

inline constexpr CommandHelp kConvertHelp{"convert", "Write a problem as MPS or CPLEX LP",
                                          R"(Examples:
  smm convert plan.mps plan.lp
  smm convert cube.mtx cube.mps.gz)"};

inline constexpr CommandHelp kInfoHelp{"info", "Describe a problem, a model or a dataset",
                                       R"(Examples:
  smm info plan.mps
  smm info model.safetensors --json
  smm info data.h5 --sample 7 --plot sample.svg)"};

inline constexpr CommandHelp kGenerateHelp{"generate", "Make a dataset of images and directions",
                                           R"(Examples:
  smm generate quick --out data.h5
  smm generate recipe.toml --out data.h5 --samples 1000000 --seed 7
  mpirun -n 4 smm generate recipe.toml --out data.h5)"};

inline constexpr CommandHelp kTrainHelp{"train", "Fit a network to a dataset",
                                        R"(Examples:
  smm train quick --data data.h5 --out model.safetensors
  smm train recipe.toml --data data.h5 --out model.safetensors --epochs 50

A run that was stopped goes on from its checkpoint.)"};

inline constexpr CommandHelp kTuneHelp{"tune", "Improve a model on the solves that it steers",
                                       R"(Example:
  smm tune quick --model model.safetensors --out tuned.safetensors)"};

inline constexpr CommandHelp kEvaluateHelp{"evaluate",
                                           "Compare models with the exact and the edge rule",
                                           R"(Examples:
  smm evaluate quick --model model.safetensors --model tuned.safetensors
  smm evaluate plans/*.mps --json)"};

}  // namespace smm::cli
