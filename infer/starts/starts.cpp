#include "infer/starts/starts.hpp"

namespace smm {

Starts::Starts(const Job& job, const Options& options)
    : job_(job), options_(options), given_(job), previous_(job) {}

Starter& Starts::operator[](StartKind kind) {
  switch (kind) {
    case StartKind::previous:
      return previous_;
    case StartKind::given:
      return given_;
    case StartKind::looks:
      return looks();
    case StartKind::interior:
      return interior();
    case StartKind::prediction:
      if (prediction_) return *prediction_;
      break;
    case StartKind::crash:
      break;
  }
  return crash_;
}

ApexStart& Starts::looks() {
  if (looks_ == nullptr) {
    looks_ = &job_.arena.make<ApexStart>(job_, ApexWeights::of(network_of(options_.model)),
                                         options_.threads);
  }
  return *looks_;
}

}  // namespace smm
