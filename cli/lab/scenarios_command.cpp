// smm solve, for a file of scenarios.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/lab/answer_pieces.hpp"
#include "cli/same_inputs.hpp"
#include "cli/solve_input.hpp"
#include "cli/text.hpp"
#include "core/io/atomic_file.hpp"
#include "core/lp/kept_vectors.hpp"
#include "core/support/progress_line.hpp"
#include "ranks/agreement.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

// Every rank solves the first pieces, with about so many scenarios, to get to know the family. Each
// later piece begins from a copy of that solver, so its answers depend on no rank and no kill.
constexpr std::size_t kOpeningScenarios = 512;
constexpr std::size_t kScenariosPerOpening = 8;

void check_flags(const SolveArguments& arguments) {
  const std::pair<const char*, bool> unused[] = {
      {"--start", !arguments.start.empty()}, {"--step-limit", arguments.step_limit.has_value()},
      {"--relax", arguments.relax},          {"--log", arguments.log},
      {"--explain", arguments.explain},      {"--ranging", arguments.ranging},
      {"--trace", !arguments.trace.empty()}, {"--write-basis", !arguments.write_basis.empty()}};
  for (const auto& [flag, is_given] : unused) {
    if (is_given) throw Error(fmt::format("{} has no use with a file of scenarios", flag));
  }
  if (arguments.out.empty()) throw Error("a file of scenarios needs --out ANSWERS.h5");
  if (checkpoint_path(arguments.out).empty())
    fail_to_write(arguments.out, "answers need a file, not a pipe or a device");
}

Keep kept_by(const std::vector<std::string>& names) {
  if (names.empty()) return {};
  return keep_named(
      std::span(names).first(names == std::vector<std::string>{"none"} ? 0 : names.size()),
      "--keep");
}

Options options_of_each(SolveArguments arguments) {
  arguments.plot.clear();
  arguments.time_limit = kInfinity;
  arguments.threads.reset();
  return solver_options(arguments);
}

class ScenarioJob {
 public:
  ScenarioJob(const SolveArguments& arguments, const Communicator& world)
      : arguments_(arguments),
        world_(world),
        scenarios_(read_scenarios(arguments.file)),
        pieces_(scenarios_, arguments.device),
        keep_(kept_by(arguments.keep)) {}

  void run() {
    check_flags(arguments_);
    if (scenarios_.count == 0) {
      throw Error(arguments_.file +
                  ": there are no scenarios: one of c, row_lower, row_upper, lower and upper needs "
                  "a row for each");
    }
    for (const std::string& path : {arguments_.out, arguments_.plot}) {
      if (!path.empty()) require_writable(path);
    }
    const Options options = options_of_each(arguments_);
    Solver solver(scenarios_.problem, options);
    // No scenarios, so that a GPU that is absent shows before the file is read.
    solver.solve_many({Table::of({}, 0)}, {.device = arguments_.device});
    catch_interrupt();
    const PieceFiles files(arguments_.out, read_through(options), scenarios_.problem.matrix,
                           pieces_, keep_);
    if (files.has_other_runs())
      warn(files.folder() + " holds the work of a run on other data or flags, which is kept");
    solve_pieces(solver, files);
    if (is_stopping(world_, interrupted)) throw Stopped();
    const bool is_late = world_.max(seconds_left() == 0.0 ? 1.0 : 0.0) > 0.0;
    const double on_gpu = world_.sum(static_cast<double>(on_gpu_));
    const double on_cpu = world_.sum(static_cast<double>(solved_ - on_gpu_));
    if (!world_.is_leader()) return;
    for (std::size_t piece = 0; piece < pieces_.count() && !is_late; ++piece) {
      if (!files.is_finished(piece))
        fail_to_write(arguments_.out, "the ranks do not all see its folder");
    }
    files.join(interrupted);
    if (arguments_.device == Device::cuda)
      progress_.say(
          fmt::format("the GPU solved {:.0f} scenarios, and the CPU {:.0f}", on_gpu, on_cpu));
    progress_.say(fmt::format("wrote {}: {} scenarios in {:.2f} s", printable(arguments_.out),
                              scenarios_.count, progress_.seconds()));
  }

 private:
  bool is_own(std::size_t piece) const {
    return std::cmp_equal(piece % world_.size(), world_.rank());
  }
  double seconds_left() const {
    return std::max(arguments_.time_limit - (progress_.seconds() - seconds_reading_), 0.0);
  }
  void show(std::string_view activity, std::size_t done) {
    progress_.show(activity, static_cast<double>(done) / static_cast<double>(scenarios_.count));
  }

  std::uint32_t hash_of(std::size_t piece) const {
    const std::vector<double> block = scenarios_.read(pieces_.first(piece), pieces_.size_of(piece));
    const std::string_view bytes(reinterpret_cast<const char*>(block.data()),
                                 block.size() * sizeof(double));
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(bytes));
  }

  // Refuses a bad scenario before any is solved. Returns the fingerprint of the run.
  Fingerprint read_through(const Options& options) {
    Fingerprint run;
    const auto add = [&](const auto&... inputs) { (add_input(run, inputs), ...); };
    add(scenarios_.problem, scenarios_.count, hash_of(0), options.model, options.method,
        options.guide, options.walk, options.fallback, options.snap, options.tolerance,
        arguments_.device);
    for (const KeptVector& kind : kKeptVectors) add(keep_.*kind.is_kept);
    if (world_.size() > 1) require_agreement(world_, "scenarios or models", run);
    std::vector<double> hashes(pieces_.count());
    for (std::size_t piece = 1; piece < pieces_.count() && !interrupted(); ++piece) {
      if (is_own(piece)) hashes[piece] = hash_of(piece);
      show("reading", pieces_.first(piece));
    }
    if (is_stopping(world_, interrupted)) throw Stopped();
    world_.sum(hashes);
    add(hashes);
    seconds_reading_ = progress_.seconds();
    return run;
  }

  void solve_pieces(Solver& solver, const PieceFiles& files) {
    std::vector<char> is_wanted(pieces_.count());
    double kept = 0.0;
    for (std::size_t piece = 0; piece < pieces_.count(); ++piece) {
      is_wanted[piece] = is_own(piece) && !files.is_finished(piece) ? 1 : 0;
      if (is_own(piece) && is_wanted[piece] == 0)
        kept += static_cast<double>(pieces_.size_of(piece));
    }
    if (kept = world_.sum(kept); kept > 0.0)
      progress_.say(fmt::format("resuming with the answers to {:.0f} scenarios", kept));
    if (std::ranges::count(is_wanted, 1) == 0) return;
    const std::size_t opening =
        1 + std::min(kOpeningScenarios, scenarios_.count / kScenariosPerOpening) / pieces_.size;
    for (std::size_t piece = 0; piece < pieces_.count(); ++piece) {
      if (interrupted() || seconds_left() == 0.0) return;
      const PieceFiles* const to = is_wanted[piece] != 0 ? &files : nullptr;
      if (piece < opening) {
        solve_piece(solver, piece, to);
      } else if (to != nullptr) {
        Solver copy = solver.copy();
        solve_piece(copy, piece, to);
      }
    }
  }

  void solve_piece(Solver& solver, std::size_t piece, const PieceFiles* files) {
    const std::size_t count = pieces_.size_of(piece);
    const std::vector<double> block = scenarios_.read(pieces_.first(piece), count);
    const EntryLayout layout = scenarios_.layout();
    const auto table = [&](int k) {
      if (!scenarios_.varies[k]) return Table{};
      return Table{block.data() + layout.start(k), count,
                   static_cast<std::size_t>(layout.length(k)),
                   static_cast<std::ptrdiff_t>(layout.size())};
    };
    BatchOptions options{keep_, arguments_.threads, seconds_left(), [&](std::size_t finished) {
                           show("solving", pieces_.first(piece) + finished);
                           return !interrupted();
                         }};
    options.keep.duals = true;
    options.device = arguments_.device;
    const Batch batch =
        solver.solve_many({table(0), table(1), table(2), table(3), table(4)}, options);
    if (files == nullptr || std::ranges::count(batch.status, Status::interrupted) > 0) return;
    files->save(piece, batch, count_binding(block, batch));
    solved_ += count - std::ranges::count(batch.status, Status::time_limit);
    on_gpu_ += batch.report.on_gpu;
  }

  // An equality holds in any case, so only an inequality with a dual counts.
  std::vector<std::uint64_t> count_binding(std::span<const double> block,
                                           const Batch& batch) const {
    const EntryLayout layout = scenarios_.layout();
    std::vector<std::uint64_t> binding(layout.rows);
    for (std::size_t k = 0; k < batch.status.size(); ++k) {
      if (batch.status[k] != Status::optimal) continue;
      const double* const lower = block.data() + k * layout.size() + layout.start(1);
      const double* const upper = lower + layout.rows;
      for (int i = 0; i < layout.rows; ++i)
        binding[i] += batch.duals[k][i] != 0.0 && lower[i] < upper[i] ? 1 : 0;
    }
    return binding;
  }

  const SolveArguments& arguments_;
  const Communicator& world_;
  ProgressLine progress_{!world_.is_leader()};
  Scenarios scenarios_;
  Pieces pieces_;
  Keep keep_;
  double seconds_reading_ = 0.0;
  std::size_t solved_ = 0;  // By this rank, in this run.
  std::size_t on_gpu_ = 0;
};

}  // namespace

ExitStatus run_solve_scenarios(const SolveArguments& arguments, const Communicator& world) {
  ScenarioJob(arguments, world).run();
  if (!world.is_leader()) return ExitStatus::done;
  return report_answers(arguments.out, arguments.json, arguments.plot);
}

}  // namespace smm::cli
