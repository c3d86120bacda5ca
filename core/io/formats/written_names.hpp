#pragma once

#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "core/io/formats/file_name.hpp"

namespace smm {

/// The name, with whatever smm or another solver could misread in this format replaced.
std::string portable_name(std::string_view name, Format format);

/// The names of the rows, or of the columns, in a file that is being written.
///
/// Invariant: all are portable and distinct. One that was so already is unchanged.
class WrittenNames {
 public:
  /// Without given names, they are the letter and a number.
  WrittenNames(const std::vector<std::string>& given, int count, char letter, Format format);

  const std::string& operator[](int k) const { return names_[k]; }
  bool contains(const std::string& name) const { return taken_.contains(name); }
  /// A further name, for something that the problem has no name for.
  std::string fresh(std::string_view wish);
  /// The indices of the given names that had to change.
  const std::vector<int>& changed() const { return changed_; }

 private:
  Format format_;
  std::vector<std::string> names_;
  std::unordered_set<std::string> taken_;
  std::vector<int> changed_;
  int last_suffix_ = 0;
};

}  // namespace smm
