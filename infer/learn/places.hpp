#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "infer/learn/labeller.hpp"

namespace smm {

/// Finds out, from labelled scenarios, which walls of a core a model is to predict, and in which
/// units, from where and with which step sizes its looks are to begin.
class PlaceSurvey {
 public:
  /// It must outlive the survey.
  explicit PlaceSurvey(const LearnedCore& learned)
      : learned_(learned), core_(*learned.core), walls_(core_.size()) {}

  void add(const Label& label);
  /// It leaves the model as it is if no wall has changed.
  void write_places(FamilyModel& model) const;

 private:
  // Of the finite values, by Welford's method.
  struct Spread {
    void add(double value) {
      if (std::isinf(value)) return;
      const double distance = value - mean;
      mean += distance / ++count;
      squares += distance * (value - mean);
    }
    double deviation() const { return std::sqrt(squares / std::max(count, 1.0)); }

    double count = 0.0;
    double mean = 0.0;
    double squares = 0.0;
  };

  struct Wall {
    std::array<Spread, kDataParts> data;
    Spread value;
    Spread multiplier;
    bool has_changed = false;
  };

  bool is_row(int number) const { return number < core_.rows().padded_size(); }
  std::vector<int> choose_numbers(FamilyModel& model) const;
  std::vector<double> find_movements(std::span<const int> numbers) const;
  std::vector<double> find_steps(std::span<const double> movements) const;
  void write_inputs(std::span<const int> numbers, FamilyModel& model) const;

  const LearnedCore& learned_;
  const Core& core_;
  std::vector<Wall> walls_;  // By number.
  double count_ = 0.0;
};

}  // namespace smm
