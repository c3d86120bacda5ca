#include "core/lp/exact_sum.hpp"

#include <algorithm>

namespace smm {

// The leader adds up, and the others take its result, so that all get the same bits.
void ExactSum::sum_over(const Team& team, std::span<ExactSum> sums, std::span<double> message) {
  message = message.first(sums.size());
  const auto send = [&](int sender, const auto& read) {
    for (std::size_t k = 0; k < sums.size(); ++k)
      message[k] = team.rank() == sender ? read(sums[k]) : 0.0;
    team.sum(message);
  };
  for (int sender = 1; sender < team.size(); ++sender) {
    for (std::size_t part = 0; part < kParts; ++part) {
      send(sender, [&](const ExactSum& sum) { return sum.parts_[part]; });
      for (std::size_t k = 0; team.is_leader() && k < sums.size(); ++k) sums[k].add(message[k]);
    }
  }
  if (team.size() == 1) return;
  for (std::size_t part = 0; part < kParts; ++part) {
    send(0, [&](const ExactSum& sum) { return sum.parts_[part]; });
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k].parts_[part] = message[k];
  }
  std::ranges::transform(sums, message.begin(), &ExactSum::lost_);
  team.sum(message);
  for (std::size_t k = 0; k < sums.size(); ++k) sums[k].lost_ = message[k];
}

}  // namespace smm
