#pragma once

#include <cstdint>
#include <span>

#include "core/lp/changes.hpp"
#include "core/proof/strays.hpp"
#include "core/proof/widening.hpp"

namespace smm {

/// What a solve does to rounded data, once that has kept it from a verdict: it widens rows, and
/// takes out stray coefficients. Each function returns what it has changed in the problem, and each
/// can do so only a limited number of times in a solve.
class Repairs {
 public:
  Repairs(Problem& problem, ProofChecker& checker, Arena& arena);

  static double bytes_needed(const Matrix& matrix) {
    return Widening::bytes_needed(matrix) + Strays::bytes_needed(matrix) + sizeof(Repairs);
  }

  /// Begins a solve. The last one's repairs are made again, unless the changes have outdated them.
  /// Adds to those whatever else an engine must then read anew.
  void begin(Changes& changes);
  /// Makes the problem the user's again.
  void withdraw();
  bool is_empty() const { return widening_.is_empty() && strays_.is_empty(); }

  /// After a clash that is no proof.
  Changes close(const Clash& clash, std::span<const double> farkas, std::span<const double> x);
  /// Then, for other rows that the walk cannot meet either. See Widening::allow.
  void allow(std::span<const double> misses, std::span<const double> x) {
    widening_.allow(misses, x);
  }
  /// After any other proof has failed at x, which is empty for a ray.
  Changes tidy(std::span<const double> x);
  /// After a proof has failed even in 256 bits.
  Changes take_out_noise();
  /// A proven point stands only if this finds no repair that is too large for it.
  Changes undo_excess(std::span<const double> x, std::span<const double> duals,
                      std::span<double> reduced_costs);
  /// A ray or a Farkas vector must hold for all of the user's coefficients that are more than
  /// noise.
  Changes put_back_strays();

 private:
  ProofChecker& checker_;
  Widening widening_;
  Strays strays_;
  std::int64_t most_widenings_;
  std::int64_t widenings_ = 0;
  int narrowings_ = 0;
  bool has_sought_strays_ = false;
  bool has_sought_noise_ = false;
};

}  // namespace smm
