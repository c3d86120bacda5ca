#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "smm/model.hpp"
#include "smm/problem.hpp"
#include "smm/status.hpp"

namespace smm {

/// What chooses the direction of each step.
enum class Guide {
  network,  ///< The model.
  exact,    ///< The steepest feasible direction: the rule that teaches the network.
  edge,     ///< The steepest edge arm if it rises faster than the face, else up the face.
};

/// The algorithm.
enum class Method {
  automatic,  ///< Chosen from the problem. See Options::method for what implies `surface`.
  simplex,    ///< From vertex to vertex, by steepest edge.
  surface,    ///< The paper's Algorithm 2: over the faces, where the guide points.
  interior,  ///< A cold solve goes through the interior and crosses over to a vertex. It allocates.
};

/// Which way the solver moves.
enum class Walk {
  automatic,  ///< Chosen from the problem and from what an update has changed.
  primal,     ///< First to a feasible point, and then through better ones.
  dual,       ///< From outside the polytope. It has no feasible point to show until its end.
};

/// The enumerator's name.
std::string_view to_string(Guide guide);
std::string_view to_string(Method method);
std::string_view to_string(Walk walk);

/// Where the walk stands, in the problem's own units.
struct Progress {
  Steps steps;                ///< So far; the total is 0 at the starting point.
  std::span<const double> x;  ///< Valid during the callback only.
  double objective = 0.0;
  bool feasible = false;
  int active = 0;  ///< How many rows and bounds the walk is standing on.
};

struct Options {
  Guide guide = Guide::network;
  /// Steers when the guide is the network.
  Model model;
  /// Whether the exact rule may take a step where the guide stalls.
  bool fallback = true;
  /// For models with a fixed-frame field: snap the direction onto the nearest face.
  bool snap = true;
  /// Seconds for one call of solve. The next call goes on from where this one stopped.
  double time_limit = kInfinity;
  /// Steps for one call of solve, likewise.
  std::optional<std::int64_t> step_limit;
  /// Threads for the passes over the rows, and for the interior point's factorisation. They are
  /// used only where those are large.
  int threads = 1;
  /// Called at the starting point and after each step. Return false to stop. Its points are of the
  /// whole problem, so a solve with this callback goes without presolve.
  std::function<bool(const Progress&)> on_step;
  /// Called before each step, and every few milliseconds of other work. Return false to stop. It is
  /// told no point, so unlike on_step it costs nothing: use it for Ctrl-C and deadlines.
  std::function<bool(const Steps&)> on_poll = {};
  Walk walk = Walk::automatic;
  /// How far rounded data may miss a row, from 0 to 0.01. It is used only where the problem has no
  /// feasible point as it is given.
  double tolerance = 1e-7;
  /// `automatic` means `surface` if the model holds only a direction network, or if `fallback` or
  /// `snap` is off and the walk is not the dual one.
  Method method = Method::automatic;
  /// Writes to standard error a line on the plan, one a second on the progress, and one at the end.
  bool log = false;
};

}  // namespace smm
