// The engine puts a minutia where the ridge phase whirls. ISO 19794-2 and ANSI 378 put it a little way off.
#pragma once

#include "view.h"

namespace ridgekit {

enum class StandardType { kOther, kEnding, kBifurcation };

// px along the minutia's direction, from ours to the standards' place. The mean over FingerJet and SecuGen records.
inline constexpr float kEndingOffset = 0.3f, kForkOffset = -1.7f;

inline Vec standardPlaceOf(const Minutia& minutia) {
  return minutia.place + heading(minutia.angle) * (minutia.isFork ? kForkOffset : kEndingOffset);
}

inline Minutia fromStandard(Vec place, float angle, StandardType type) {
  Minutia minutia{{}, angle, kUnratedConfidence, type == StandardType::kBifurcation};
  minutia.place = place - standardPlaceOf(minutia);
  return minutia;
}

}  // namespace ridgekit
