// How alike the surroundings of two minutiae are.
#pragma once

#include <array>
#include <memory>

#include "prepared-view.h"

namespace ridgekit {

inline constexpr int kLikenessCueCount = 8;

KERNEL_INLINE std::array<float, kLikenessCueCount> likenessCues(const PreparedView& a, int i, const PreparedView& b,
                                                                int j) {
  const auto &first = a.descriptors, &second = b.descriptors;
  const auto bits = [](uint64_t word) { return static_cast<int64_t>(std::popcount(word)); };
  const uint64_t both = first[kSeenWord][i] & second[kSeenWord][j];
  int64_t flowBits = 0, sharedBits = 0;
#pragma GCC unroll 4
  for (int word = 0; word < 4; word++) {
    flowBits += bits((first[kFlowWords + word][i] ^ second[kFlowWords + word][j]) & both);
    sharedBits += bits(first[kNeighbourWords + word][i] & second[kNeighbourWords + word][j]);
  }
  const int64_t neighbourBits = bits(first[kAnyNeighbourWord][i] & both) + bits(second[kAnyNeighbourWord][j] & both);
  const auto number = [](int64_t count) { return static_cast<float>(static_cast<int32_t>(count)); };
  const float seen = number(bits(both)), shared = number(sharedBits), neighbours = number(neighbourBits);
  // The added constants pull the shares towards those of strangers when little is seen.
  const float flowGap = (number(flowBits) + 3) / (seen + 4);
  return {(shared + 1.5f) / (neighbours + 10),
          shared / 16,
          neighbours / 32,
          flowGap,
          std::sqrt(flowGap),
          seen / 64,
          a.confidence[i] * b.confidence[j],
          a.kind[i] * b.kind[j]};
}

// For every minutia of one view and every one of another, the log odds that they are the same.
class LikenessTable {
 public:
  LikenessTable(const PreparedView& reference, const PreparedView& probe);

  const float* operator[](int referenceIndex) const { return values_.get() + referenceIndex * stride_; }

 private:
  int stride_;
  std::unique_ptr<float[]> values_;
};

}  // namespace ridgekit
