#pragma once

#include <functional>
#include <string>

#include "cli/evaluation/tuning_settings.hpp"
#include "core/support/stop.hpp"
#include "generator/instance.hpp"
#include "model/network.hpp"
#include "ranks/communicator.hpp"

namespace smm {

/// The geometric mean of the steps on the held-out problems, after so many generations.
struct TuningReport {
  int generation = 0;
  double cost = 0.0;
  double edge_rule_cost = 0.0;
};

struct TunedNetwork {
  std::vector<Layer> layers;
  TuningReport first;  ///< Of the network as it was given.
  TuningReport best;   ///< Of the network that is returned; never worse than the first.
};

/// How a run outlasts a stop or a kill.
struct Resumption {
  /// Gone on from, if it is that of this very run, and else set aside. Written about every second
  /// and at a stop, unless empty. The caller removes it.
  std::string checkpoint;
  std::string problems;  ///< Any text that differs if the supply does.
  StopRequest should_stop = never_stop;
  std::function<void(int)> on_resume = [](int /*generations*/) {};
  std::function<void(const std::string&)> on_warning = [](const std::string&) {};
};

/// Improves a direction network in closed loop: it solves problems under small opposite changes of
/// its weights, and moves towards those that cost less. The result does not depend on the number of
/// threads or of members, nor on stops. Throws Error and Stopped.
TunedNetwork tune(const Network& network, const InstanceSupply& supply,
                  const TuningSettings& settings, std::uint64_t seed, const Communicator& world,
                  int threads, const std::function<void(const TuningReport&)>& on_report,
                  const Resumption& resumption = {});

}  // namespace smm
