#pragma once

#include <memory>
#include <string>

namespace smm {

struct Network;
struct PackedNetwork;

/// The networks that steer the walk and may choose its start. Immutable, cheap to copy and safe to
/// share between threads.
class Model {
 public:
  /// The model that is compiled into the library.
  Model() = default;

  /// Reads a file written by `smm train` or `smm tune`. Throws Error if it is damaged.
  static Model load(const std::string& path);
  /// Leaves either the whole new file or the one that was there. Throws Error.
  void save(const std::string& path) const;

 private:
  friend Model make_model(Network network);
  friend const PackedNetwork& packed_network_of(const Model& model);

  std::shared_ptr<const PackedNetwork> network_;
};

}  // namespace smm
