#include "surface/face_image.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "lp/scaling.hpp"

namespace smm {
namespace {

const double kLeastSlopeShare = getenv("X_SHARE") ? atof(getenv("X_SHARE")) : 0.1;
const long kMask = getenv("X_MASK") ? strtol(getenv("X_MASK"), nullptr, 0) : 0;

double log_share(double share, double bits) {
  return std::max(rough_log2(share), -bits) / bits * 2;
}

}  // namespace

FaceImage::FaceImage(const Field& field, const Face& face, Arena& arena)
    : capacity_(field.arms),
      width_(padded(face.walls().dimension())),
      last_direction_(arena.filled<double>(width_)),
      channels_(arena.take<float>(capacity_ * kArmChannels)) {
  for (std::size_t k = 0; k < capacity_; ++k)
    vectors_[k] = arena.take<double>(face.walls().size()).data();
}

void FaceImage::turn_to(Face& face) {
  const Survey& survey = face.survey();
  const double least = kLeastSlopeShare * std::max(survey.edge_slope, survey.face_slope);
  count_ = 0;
  if (survey.face_slope > 0.0) {
    face.write_face_arm(1.0, vectors_[0]);
    arms_[count_++] = {-1, survey.face_slope, 0.0};
  }
  const std::span<double> scores = face.edge_scores();
  for (int k = 0; k < survey.rising_edges && count_ < capacity_; ++k) {
    const int slot =
        k == 0 ? survey.steepest_edge : arm_kernels_.position_of_largest(scores.data(), width_);
    const double slope = std::sqrt(scores[slot]);
    if (slope < least) break;
    scores[slot] = 0.0;
    arms_[count_] = {slot, slope, face.write_edge_arm(slot, 1.0, vectors_[count_])};
    ++count_;
  }
}

void FaceImage::remember(const Direction& direction) {
  const double to_unit = 1.0 / direction.length;
  for (int j = 0; j < width_; ++j) last_direction_[j] = direction.rates[j] * to_unit;
}

void FaceImage::take(const Face& face) {
  std::array<Sight, kMaxArms> sights;
  face.walls().look(vectors(), face.tolerances(), sights);
  const Arms& A = face.arms();
  const int K = count_;
  const double best = std::max(face.survey().edge_slope, face.survey().face_slope);
  double gain[8], soft[8], full[8], cost[8], G[8][8], own[8], tosum[8];
  double bg = 1e-300, bs = 1e-300, bf = 1e-300, bc = 1e-300, bm = 1, ss = 0;
  int top = 0;
  for (int k = 0; k < K; ++k) {
    const Arm& a = arms_[k];
    own[k] = a.slot < 0 ? 0 : std::abs(a.rate) / (A.wall(a.slot).upper - A.wall(a.slot).lower);
    double floor = face.is_feasible() ? 1e-30 : a.slope / face.violations().total();
    sights[k].nearest = std::max({sights[k].nearest, own[k], floor});
    sights[k].crowd = std::max(sights[k].crowd + own[k] * own[k], floor * floor);
    gain[k] = a.slope / sights[k].nearest;
    soft[k] = a.slope / std::sqrt(sights[k].crowd);
    full[k] = a.slope / std::sqrt(sights[k].stir);
    cost[k] = face.is_feasible() ? 0 : kernels_.dot(vectors_[k], face.cost().data(), width_);
    bg = std::max(bg, gain[k]);
    bs = std::max(bs, soft[k]);
    bf = std::max(bf, full[k]);
    bc = std::max(bc, std::abs(cost[k]));
    bm = std::max(bm, sights[k].moved);
    if (a.slope > arms_[top].slope) top = k;
    G[k][k] = 1;
    for (int l = 0; l < k; ++l)
      G[k][l] = G[l][k] = arms_[l].slot < 0 ? 0 : kernels_.dot(vectors_[k], vectors_[l], width_);
  }
  for (int k = 0; k < K; ++k) {
    tosum[k] = 0;
    for (int l = 0; l < K; ++l) tosum[k] += G[k][l] * arms_[l].slope;
    ss += tosum[k] * arms_[k].slope;
  }
  for (int k = 0; k < K; ++k) {
    const Arm& a = arms_[k];
    float* c = &channels_[k * kArmChannels];
    const bool edge = a.slot >= 0;
    c[0] = a.slope / best;
    c[1] = log_share(a.slope / best, 3);
    c[2] = !edge;
    c[3] = face.survey().face_slope / best;
    c[4] = gain[k] / bg;
    c[5] = log_share(gain[k] / bg, 8);
    c[6] = sights[k].nearest / std::sqrt(sights[k].crowd);
    c[7] = sights[k].moved / bm;
    c[8] = G[k][top];
    c[9] = tosum[k] / std::sqrt(ss);
    c[10] = kernels_.dot(vectors_[k], last_direction_.data(), width_);
    c[11] = edge && A.wall(a.slot).since > 0 ? 1.0 / (1 + face.clock() - A.wall(a.slot).since) : 0;
    c[12] = edge && A.wall(a.slot).releases > 0;
    c[13] = std::sqrt(double(face.survey().rising_edges) / A.dimension());
    c[14] = 1.0 / (1 + A.face_dimension());
    c[15] = cost[k] / bc;
    c[16] = !face.is_feasible();
    c[17] = edge && A.wall(a.slot).id < width_;
    c[18] = own[k] / sights[k].nearest;
    c[19] = soft[k] / bs;
    c[20] = log_share(full[k] / bf, 3);
    c[21] = sights[k].moved / (face.walls().total_rows() + A.dimension());
    c[22] = sights[k].nearest * face.walls().unit() > 1e5;
    c[23] = std::abs(a.rate);
    if (kMask)
      for (int i = 0; i < 24; ++i)
        if (kMask >> i & 1) c[i] = 0;
  }
}

}  // namespace smm
