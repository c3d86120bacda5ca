#pragma once

#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/support/stop_scope.hpp"

namespace smm {

/// Numbers names in the order in which they come. It keeps views, not copies.
class NameIndex {
 public:
  static constexpr int kAbsent = -1;

  int size() const { return static_cast<int>(names_.size()); }
  std::string_view operator[](int index) const { return names_[index]; }

  int find(std::string_view name) const {
    poll_stop();
    // Files mostly go through their names in order, and this spares the hash table's cache miss.
    if (last_ + 1 < size() && names_[last_ + 1] == name) return ++last_;
    if (last_ >= 0 && names_[last_] == name) return last_;
    const auto found = indices_.find(name);
    if (found == indices_.end()) return kAbsent;
    last_ = found->second;
    return last_;
  }

  bool contains(std::string_view name) const { return find(name) != kAbsent; }

  /// The name must be new.
  int add(std::string_view name) {
    last_ = size();
    indices_.emplace(name, last_);
    names_.push_back(name);
    return last_;
  }

 private:
  std::vector<std::string_view> names_;
  std::unordered_map<std::string_view, int> indices_;
  mutable int last_ = kAbsent;
};

}  // namespace smm
