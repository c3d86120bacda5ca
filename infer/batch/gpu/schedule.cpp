#include "infer/batch/gpu/schedule.hpp"

#include <algorithm>
#include <numeric>
#include <span>

namespace smm::gpu {
namespace {

struct Term {
  int target;
  int source;
  double factor;
};

// Gives each sum the first level at which all its sources are ready.
class Scheduler {
 public:
  explicit Scheduler(int places) : ready_(places) {}

  // A long sum is cut up with its earliest terms first, so that it holds up little.
  void add(int target, std::span<const Term> given) {
    const auto is_later = [&](const Term& a, const Term& b) {
      return std::pair(ready_[a.source], a.source) > std::pair(ready_[b.source], b.source);
    };
    terms_.assign(given.begin(), given.end());
    std::ranges::make_heap(terms_, is_later);
    while (terms_.size() > Schedule::kTerms) {
      const std::size_t taken = (terms_.size() - 2) % (Schedule::kTerms - 1) + 2;
      for (std::size_t k = 0; k < taken; ++k)
        std::pop_heap(terms_.begin(), terms_.end() - k, is_later);
      const int partial = places();
      ready_.push_back(0);
      add_short(partial, std::span(terms_).last(taken));
      terms_.resize(terms_.size() - taken);
      terms_.push_back({target, partial, 1.0});
      std::ranges::push_heap(terms_, is_later);
    }
    add_short(target, terms_);
  }

  int places() const { return static_cast<int>(ready_.size()); }

  ScheduledSolve::Sums by_level() const {
    ScheduledSolve::Sums sorted{sums_, targets_, std::vector<int>(levels_ + 1)};
    for (const int target : targets_) ++sorted.starts[ready_[target]];
    std::partial_sum(sorted.starts.begin(), sorted.starts.end(), sorted.starts.begin());
    std::vector<int> next = sorted.starts;
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      const int position = next[ready_[targets_[k]] - 1]++;
      sorted.sums[position] = sums_[k];
      sorted.targets[position] = targets_[k];
    }
    return sorted;
  }

 private:
  void add_short(int target, std::span<const Term> terms) {
    Schedule::Sum sum{};
    std::ranges::fill(sum.sources, -1);
    int level = 0;
    for (std::size_t t = 0; t < terms.size(); ++t) {
      sum.sources[t] = terms[t].source;
      sum.factors[t] = terms[t].factor;
      level = std::max(level, ready_[terms[t].source]);
    }
    ready_[target] = level + 1;
    levels_ = std::max(levels_, level + 1);
    sums_.push_back(sum);
    targets_.push_back(target);
  }

  std::vector<int> ready_;  // By place: after so many levels.
  int levels_ = 0;
  std::vector<Schedule::Sum> sums_;
  std::vector<int> targets_;
  std::vector<Term> terms_;
};

// The substitution with one assignment to each place: all but a wall's last get a new one.
struct SingleAssignments {
  SingleAssignments(const Substitution& substitution, int walls) : places(walls) {
    std::vector<int> remaining(walls);
    for (const auto& assignment : substitution.assignments) ++remaining[assignment.target];
    std::vector<int> place_of(walls);
    std::iota(place_of.begin(), place_of.end(), 0);
    int e = 0;
    for (const auto [wall, end, factor] : substitution.assignments) {
      const int target = --remaining[wall] == 0 ? wall : places++;
      for (; e < end; ++e)
        terms.push_back(
            {target, place_of[substitution.sources[e]], factor * substitution.values[e]});
      targets.push_back(place_of[wall] = target);
    }
  }

  int places;
  std::vector<int> targets;
  std::vector<Term> terms;
};

// Each place takes what its readers have, in the reverse order; those that are only read come last.
void add_transpose(const SingleAssignments& single, int walls, Scheduler& scheduler) {
  std::vector<std::vector<Term>> readers(single.places);
  for (const auto [target, source, factor] : single.terms)
    readers[source].push_back({source, target, factor});
  const auto add = [&](int place) {
    std::vector<Term> terms = std::exchange(readers[place], {});
    if (place < walls && terms.empty()) return;
    if (place < walls) terms.push_back({place, place, 1.0});
    scheduler.add(place, terms);
  };
  std::for_each(single.targets.rbegin(), single.targets.rend(), add);
  for (int wall = 0; wall < walls; ++wall) add(wall);
}

}  // namespace

ScheduledSolve::ScheduledSolve(const Substitution& substitution, int walls) {
  const SingleAssignments single(substitution, walls);
  Scheduler ahead(single.places);
  auto first = single.terms.begin();
  for (std::size_t k = 0; k < single.targets.size(); ++k) {
    const auto end = single.terms.begin() + substitution.assignments[k].end;
    ahead.add(single.targets[k], {std::exchange(first, end), end});
  }
  Scheduler back(single.places);
  add_transpose(single, walls, back);
  forward = ahead.by_level();
  transposed = back.by_level();
  places = std::max(ahead.places(), back.places());
}

}  // namespace smm::gpu
