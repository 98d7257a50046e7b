#pragma once

#include "likeness.h"

namespace ridgekit {

// A pair of minutiae that may be the same one, from which an alignment can grow.
struct Seed {
  int reference, probe;
  float turn;     // from the reference to the probe
  float support;  // from other likely pairs that agree with it
};

// The likeliest pairs, in no order.
std::vector<Seed> seedsOf(const PreparedView& reference, const PreparedView& probe, const LikenessTable& likeness);

}  // namespace ridgekit
