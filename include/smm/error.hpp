#pragma once

#include <stdexcept>

namespace smm {

/// A bad call or bad input. The message says where, what, and what to do.
/// An infeasible or unbounded problem is no error: it is a Status.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace smm
