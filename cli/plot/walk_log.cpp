#include "cli/plot/walk_log.hpp"

#include <algorithm>
#include <cassert>

namespace smm::plot {

void WalkLog::record(const Progress& progress) {
  const auto is_between = [&](const Stop& stop) { return stop.steps.total % stride_ != 0; };
  if (!stops_.empty() && is_between(stops_.back())) stops_.pop_back();
  if (stops_.size() == kCapacity) {
    stride_ *= 2;
    std::erase_if(stops_, is_between);
  }
  Stop stop{progress.steps, Point::Zero(), progress.objective, progress.feasible, progress.active};
  std::copy_n(progress.x.begin(), std::min(std::ssize(progress.x), stop.x.size()), stop.x.data());
  stops_.push_back(stop);
  assert(stops_.size() <= kCapacity);
}

}  // namespace smm::plot
