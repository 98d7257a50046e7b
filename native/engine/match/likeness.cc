#include "likeness.h"

#include "../fitted/likeness-model.h"

namespace ridgekit {

LikenessTable::LikenessTable(const PreparedView& reference, const PreparedView& probe)
    : stride_(probe.padded), values_(new float[reference.count * stride_]) {
  const int padded = probe.padded, count = probe.count;
  for (int i = 0; i < reference.count; i++) {
    float* row = values_.get() + i * stride_;
    INDEPENDENT_ITERATIONS
    for (int j = 0; j < padded; j++) {
      const auto cues = likenessCues(reference, i, probe, j);
      float odds = kLikenessWeights[kLikenessCueCount];
#pragma GCC unroll 16
      for (int cue = 0; cue < kLikenessCueCount; cue++) odds += kLikenessWeights[cue] * cues[cue];
      row[j] = j < count ? odds : -100;
    }
  }
}

}  // namespace ridgekit
