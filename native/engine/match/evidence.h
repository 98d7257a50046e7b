// Everything that speaks for or against an alignment. Only what lies inside the overlap counts against it.
#pragma once

#include "overlay.h"

namespace ridgekit {

inline constexpr int kMinutiaEvidenceCount = 18, kFlowEvidenceCount = 10, kPhaseEvidenceCount = 14;
inline constexpr int kEvidenceCount = kMinutiaEvidenceCount + kFlowEvidenceCount + kPhaseEvidenceCount;

// Minutiae, flow and phase, in that order; the last is 0 unless both views have it.
using Evidence = std::array<float, kEvidenceCount>;

std::array<float, kMinutiaEvidenceCount> minutiaEvidence(const Alignment& alignment, const PreparedView& reference,
                                                         const PreparedView& probe, const LikenessTable& likeness);
std::array<float, kFlowEvidenceCount> flowEvidence(const Overlay& overlay, const PreparedView& reference,
                                                   const PreparedView& probe);
std::array<float, kPhaseEvidenceCount> phaseEvidence(const Overlay& overlay, int step);

}  // namespace ridgekit
