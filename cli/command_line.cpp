#include "cli/command_line.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>
#include <cmath>
#include <limits>
#include <string>
#include <type_traits>

#include "cli/help_text.hpp"
#include "cli/program.hpp"
#include "infer/batch/device_name.hpp"
#include "infer/option_names.hpp"
#include "infer/solver_set_up.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

// Catches a slip of the finger before the system refuses to start that many.
constexpr int kMaxThreads = 1024;

// Stricter than CLI11, which reads "010" as 8 and "-1" as the largest seed.
template <typename Number>
Number parse_number(const std::string& flag, const std::string& text, Number low, Number high) {
  Number value{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error == std::errc() && stop == end && value >= low && value <= high) return value;
  const std::string wanted = std::is_integral_v<Number>
                                 ? fmt::format("a whole number from {} to {}", low, high)
                             : std::isinf(high) ? "a number of seconds, 0 or more"
                                                : fmt::format("a number from {} to {}", low, high);
  throw Error(flag + " needs " + wanted + ", not \"" + text + "\"");
}

Guide parse_guide(const std::string& text) {
  if (const std::optional<Guide> guide = guide_named(text)) return *guide;
  throw Error("--guide needs network, exact or edge, not \"" + text + "\"");
}

Method parse_method(const std::string& text) {
  if (const std::optional<Method> method = method_named(text)) return *method;
  throw Error("--method needs automatic, simplex, interior or surface, not \"" + text + "\"");
}

Walk parse_walk(const std::string& text) {
  if (const std::optional<Walk> walk = walk_named(text)) return *walk;
  throw Error("--walk needs automatic, primal or dual, not \"" + text + "\"");
}

// The flags of one command.
class Flags {
 public:
  Flags(CLI::App& app, const CommandHelp& help)
      : command_(app.add_subcommand(help.name, help.summary)) {
    command_->footer(help.examples);
  }

  CLI::Option* value(const std::string& name, const char* kind, const char* help,
                     const std::function<void(const std::string&)>& store) {
    const auto store_all = [name, store](const CLI::results_t& texts) {
      for (const std::string& text : texts) {
        // An unset shell variable must not pass for a flag that was left out.
        if (text.empty()) throw Error(name + " is empty");
        store(text);
      }
      return true;
    };
    return command_->add_option(name, store_all, help)->type_name(kind);
  }

  CLI::Option* path(const std::string& name, const char* kind, std::string& to, const char* help) {
    return value(name, kind, help, [&to](const std::string& text) { to = text; });
  }

  CLI::Option* paths(const std::string& name, const char* kind, std::vector<std::string>& to,
                     const char* help) {
    return value(name, kind, help, [&to](const std::string& text) { to.push_back(text); })
        ->take_all();
  }

  template <typename Number, typename Target>
  CLI::Option* number(const std::string& name, Target& to, const char* help, Number low = 0,
                      Number high = std::numeric_limits<Number>::max()) {
    return value(name, "N", help, [&to, name, low, high](const std::string& text) {
      to = parse_number(name, text, low, high);
    });
  }

  void toggle(const std::string& name, bool& to, const char* help) {
    const auto set = [&to] { to = true; };
    command_->add_flag_callback(name, set, help)->disable_flag_override();
  }

  void config(std::string& to) {
    path("CONFIG", "", to, "A TOML recipe, or the name of a stock one")->required();
  }
  void seed(std::optional<std::uint64_t>& to) {
    number<std::uint64_t>("--seed", to, "Replaces the config's seed");
  }
  void threads(std::optional<int>& to) {
    number<int>("--threads", to, "Threads per process (default: all cores that it may use)", 1,
                kMaxThreads);
  }
  void relax(bool& to) { toggle("--relax", to, "Read integer columns as continuous ones"); }
  void json(bool& to) { toggle("--json", to, "Print the result as JSON"); }

 private:
  CLI::App* command_;
};

void declare(Flags& flags, SolveArguments& to) {
  flags.path("FILE", "", to.file, "MPS, CPLEX LP, MTX, or HDF5 scenarios; - is standard input")
      ->required();
  flags.value("--method", "METHOD",
              "The algorithm: automatic (default), simplex, interior or surface",
              [&to](const std::string& text) { to.method = parse_method(text); });
  flags.value("--guide", "GUIDE", "What steers: network (default), exact or edge",
              [&to](const std::string& text) { to.guide = parse_guide(text); });
  flags.value("--walk", "WALK", "Which way to move: automatic (default), primal or dual",
              [&to](const std::string& text) { to.walk = parse_walk(text); });
  flags.path("--model", "MODEL", to.model, "A model in place of the shipped one");
  flags.toggle("--no-fallback", to.no_fallback, "End as stalled rather than take an exact step");
  flags.toggle("--literal", to.literal, "Do not snap a fixed-frame model's direction to a face");
  flags.path("--start", "START", to.start,
             "A JSON result, MPS basis file or MTX vector; or plain or network");
  flags
      .number<double>("--tolerance", to.tolerance,
                      "How far rounded data may miss a row (default: 1e-7)", 0, kLargestTolerance)
      ->type_name("NUMBER");
  flags.number<double>("--time-limit", to.time_limit, "Stop after this time", 0, kInfinity)
      ->type_name("SECONDS");
  flags.number<std::int64_t>("--step-limit", to.step_limit, "Stop after this many steps");
  flags.number<int>("--threads", to.threads,
                    "For scenarios (default: all cores), or a large dense matrix (default: 1)", 1,
                    kMaxThreads);
  flags.relax(to.relax);
  flags.json(to.json);
  flags.toggle("--log", to.log, "Write the plan, and the progress each second, to standard error");
  flags.toggle("--explain", to.explain, "If infeasible, name the rows and bounds that clash");
  flags.toggle("--ranging", to.ranging, "If optimal, show how far each cost and side can move");
  flags.path("--write-basis", "FILE.bas", to.write_basis, "Write the basis as an MPS basis file");
  flags.path("--trace", "STEPS.jsonl", to.trace, "Write each step as a line of JSON");
  flags.path("--plot", "PICTURE.svg", to.plot, "Draw the primal walk, or the summary of scenarios");
  flags.path("--out", "ANSWERS.h5", to.out, "Where the answers to scenarios go");
  flags.paths("--keep", "NAMES", to.keep, "Their vectors to write (default: x,duals), or none")
      ->delimiter(',');
  flags.value("--device", "DEVICE", "Where scenarios are solved: cpu (default) or cuda",
              [&to](const std::string& text) { to.device = device_named(text, "--device"); });
}

void declare(Flags& flags, ConvertArguments& to) {
  flags.path("FILE", "", to.file, "MPS, CPLEX LP or MTX, gzipped or not; - is standard input")
      ->required();
  flags.path("OUT", "", to.out, "Ends in .mps or .lp, which .gz may follow")->required();
  flags.relax(to.relax);
}

void declare(Flags& flags, InfoArguments& to) {
  flags.path("FILE", "", to.file, "A problem, a model, a dataset or answers")->required();
  flags.number<std::int64_t>("--sample", to.sample, "Show this sample of a dataset, from 0");
  flags.path("--plot", "PICTURE.svg", to.plot, "Draw a sample's image with its label");
  flags.relax(to.relax);
  flags.json(to.json);
}

void declare(Flags& flags, GenerateArguments& to) {
  flags.config(to.config);
  flags.path("--out", "DATA.h5", to.out, "The dataset to write")->required();
  flags.seed(to.seed);
  flags.number<std::int64_t>("--samples", to.samples, "Replaces the config's count of samples", 1);
  flags.threads(to.threads);
}

void declare(Flags& flags, TrainArguments& to) {
  flags.config(to.config);
  flags.path("--data", "DATA.h5", to.data, "A dataset from smm generate")->required();
  flags.path("--out", "MODEL", to.out, "The safetensors file to write")->required();
  flags.seed(to.seed);
  flags.number<int>("--epochs", to.epochs, "Replaces the config's; 0 writes the untrained network");
  flags.toggle("--resume", to.resume, "Refuse to start anew if the checkpoint is of another run");
  flags.path("--plot", "PICTURE.svg", to.plot, "Draw the loss curve");
}

void declare(Flags& flags, TuneArguments& to) {
  flags.config(to.config);
  flags.path("--model", "MODEL", to.model, "The model to start from, in place of the shipped one");
  flags.path("--out", "MODEL", to.out, "The safetensors file to write")->required();
  flags.seed(to.seed);
  flags.number<int>("--generations", to.generations, "Replaces the config's generations", 0);
  flags.threads(to.threads);
}

void declare(Flags& flags, EvaluateArguments& to) {
  flags.paths("INPUT", "", to.inputs, "A config, problem files or folders of them, or both")
      ->expected(1, -1)
      ->allow_extra_args()
      ->required();
  flags.paths("--model", "MODEL", to.models, "In place of the shipped model; repeat to compare");
  flags.seed(to.seed);
  flags.threads(to.threads);
  flags.relax(to.relax);
  flags.json(to.json);
}

struct Command {
  CommandHelp help;
  Arguments arguments;
};

}  // namespace

std::optional<Arguments> parse_command_line(int argc, const char* const* argv) {
  Command commands[] = {{kSolveHelp, SolveArguments{}},      {kConvertHelp, ConvertArguments{}},
                        {kInfoHelp, InfoArguments{}},        {kGenerateHelp, GenerateArguments{}},
                        {kTrainHelp, TrainArguments{}},      {kTuneHelp, TuneArguments{}},
                        {kEvaluateHelp, EvaluateArguments{}}};
  CLI::App app(kProgramHelp.summary, kProgramHelp.name);
  app.footer(kProgramHelp.examples);
  app.set_version_flag("--version", "smm " SMM_VERSION);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(32);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->label("REQUIRED", "(required)");

  const std::string first = argc > 1 ? argv[1] : "";
  Command* chosen = nullptr;
  for (Command& command : commands) {
    Flags flags(app, command.help);
    if (first != command.help.name) continue;
    chosen = &command;
    std::visit([&flags](auto& arguments) { declare(flags, arguments); }, command.arguments);
  }

  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    print(app.help());
    return std::nullopt;
  } catch (const CLI::CallForVersion& version) {
    print(std::string(version.what()) + "\n");
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    if (chosen != nullptr) throw Error(error.what() + ("; see smm " + first + " --help"));
  }
  if (chosen != nullptr) return std::move(chosen->arguments);
  throw Error((first.empty() ? "a command is needed" : "\"" + first + "\" is not a command") +
              ": solve, convert, info, generate, train, tune or evaluate; see smm --help");
}

}  // namespace smm::cli
