// How far the ridges at a node, and each minutia, can be trusted. Both are the fitted chance that another impression
// of the finger shows the same.
#pragma once

#include <array>

#include "../features/view.h"
#include "ridge-phase.h"

namespace ridgekit {

inline constexpr int kRidgeCueCount = 8;
inline constexpr int kMinutiaCueCount = 20;
using RidgeCues = std::array<float, kRidgeCueCount>;
using MinutiaCues = std::array<float, kMinutiaCueCount>;

class Cues {
 public:
  Cues(const RidgePhase& measured, const RidgePhase& smoothed, const RidgeField& field, const Plane& mask);

  RidgeCues ofRidges(Vec place) const;
  MinutiaCues ofMinutia(const Minutia& minutia, const std::vector<Minutia>& all) const;

 private:
  const RidgeField& field_;
  Plane strength_, nearStrength_, wideStrength_;  // of the smoothed wave
  Plane measuredStrength_, misfit_;               // of the measured one, and its distance from the smoothed one
  Plane inside_;                                  // the blurred mask
};

float clarityOf(const RidgeCues& cues);
float confidenceOf(const MinutiaCues& cues);

}  // namespace ridgekit
