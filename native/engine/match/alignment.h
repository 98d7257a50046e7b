// The skin's stretch is modelled as a Gaussian process on top of a rigid motion. An alignment grows from its seed one
// pair at a time: each pair narrows the prediction of where the others must lie.
#pragma once

#include "seeds.h"

namespace ridgekit {

inline constexpr int kMostPairs = 64;

// Maps places of the reference to places of the probe.
struct Warp {
  Vec from, to;  // the seed's places
  Vec rotation;
  Vec shift, perX, perY;  // the part of the stretch that is linear in the offset from the seed
  int count = 0;
  Vec centres[kMostPairs], pulls[kMostPairs];

  // Moves `length` places at once.
  void apply(const float* x, const float* y, float* movedX, float* movedY, int length) const;
  void applyInverse(const float* x, const float* y, float* movedX, float* movedY, int length) const;
};

struct Alignment {
  struct Pair {
    int reference, probe;
  };

  int count = 0;
  Pair pairs[kMostPairs];
  float gain = 0;    // log odds that the pairs are no coincidence
  float strain = 0;  // how far the stretch is from what skin usually does, in squared deviations
  Warp warp;
};

Alignment alignFrom(const Seed& seed, const PreparedView& reference, const PreparedView& probe,
                    const LikenessTable& likeness);

}  // namespace ridgekit
