#pragma once

#include "ridge-field.h"

namespace ridgekit {

// The ridges as a complex wave, by fine node. Its angle is the phase (0 in a valley, for dark ridges) and its length
// says how well the image follows that wave: about 1 on clean ridges, and 0 at a minutia.
struct RidgePhase {
  Plane real, imaginary;

  KERNEL_INLINE Vec at(int column, int row) const { return {real[row][column], imaginary[row][column]}; }
};

// Contextual filtering, first part: a small Gabor filter tuned to each node's own wave.
RidgePhase filterRidges(const Plane& normalised, const RidgeField& field);

// Second part: spreads the wave along the ridges, curves included, which bridges pores, creases and dry gaps.
RidgePhase smoothAlongRidges(const RidgePhase& measured, const RidgeField& field);

}  // namespace ridgekit
