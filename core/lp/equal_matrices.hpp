#pragma once

#include <memory>

#include "smm/matrix.hpp"

namespace smm {

/// Whether the two store the same numbers in the same places. That takes no time if they share
/// their storage.
bool are_equal(const Matrix& one, const Matrix& other);

/// Lets equal matrices that are made one after another share their storage. It keeps none alive.
/// None that it has returned may be written to.
class RecentMatrix {
 public:
  Matrix share_if_equal(Matrix matrix);

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::weak_ptr<Matrix::Storage> storage_;
};

}  // namespace smm
