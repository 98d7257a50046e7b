#include "sketch.h"

#include <numeric>

namespace ridgekit {
namespace {

constexpr int kMostSketched = 64;  // the index rides in the low six bits of a likeness

// Set by varying each in turn on the public prints, whole, cut and spoiled.
constexpr int kAnchors = 6;             // pairs
constexpr int kSharedWeight = 11;       // for each spot with a neighbour in both
constexpr int kNeighbourWeight = 2;     // against each with a neighbour in either
constexpr int kFlowWeight = 2;          // against each bit of flow that differs
constexpr int kSeenWeight = 2;          // for each spot that both see
constexpr int kSketchFloor = 20;        // keeps true pairs above 0
constexpr float kSketchSlack = 12;      // px that a pair may be off beside the anchor
constexpr float kSketchGrowth = 0.17f;  // px more for each px away from it
constexpr float kSketchTurn = 0.55f;    // rad

uint32_t everySecondBit(uint64_t word) {
  uint32_t bits = 0;
  for (int bit = 0; bit < 32; bit++) bits |= static_cast<uint32_t>(word >> 2 * bit & 1) << bit;
  return bits;
}

// Those that are surest and see most skin around them.
std::vector<SketchedMinutia> bestMinutiae(const PreparedView& view, int most) {
  std::vector<int> order(view.count);
  std::iota(order.begin(), order.end(), 0);
  const auto worth = [&](int index) {
    return view.confidence[index] * (32 + std::popcount(view.descriptors[kSeenWord][index]));
  };
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return worth(a) > worth(b); });
  std::vector<SketchedMinutia> sketch(std::min(view.count, most));
  for (size_t at = 0; at < sketch.size(); at++) {
    const int index = order[at];
    sketch[at] = {{}, static_cast<int16_t>(view.x[index]), static_cast<int16_t>(view.y[index]), view.angle[index]};
    for (int word = 0; word < kDescriptorWords; word++)
      sketch[at].words[word] = everySecondBit(view.descriptors[word][index]);
  }
  return sketch;
}

}  // namespace

std::vector<SketchedMinutia> sketchOf(const PreparedView& view) { return bestMinutiae(view, kMostSketched); }

ProbeSketch::ProbeSketch(const PreparedView& view)
    : count_(std::min(view.count, kCapacity)), padded_(roundUp(count_, kBlock)) {
  const std::vector<SketchedMinutia> sketch = bestMinutiae(view, kCapacity);
  for (int at = 0; at < count_; at++) {
    x_[at] = sketch[at].x, y_[at] = sketch[at].y, angle_[at] = sketch[at].angle;
    for (int word = 0; word < kDescriptorWords; word++) words_[word][at] = sketch[at].words[word];
  }
}

float ProbeSketch::resemblanceTo(const std::vector<SketchedMinutia>& sketch) const {
  const int padded = padded_, count = static_cast<int>(sketch.size());
  if (count == 0 || padded == 0) return 0;

  // The likeliest partner of each of the probe's minutiae.
  alignas(64) int32_t best[kCapacity] = {};
  for (int index = 0; index < count; index++) {
    const uint32_t* other = sketch[index].words;
    INDEPENDENT_ITERATIONS
    for (int at = 0; at < padded; at++) {
      const uint32_t both = words_[kSeenWord][at] & other[kSeenWord];
      int32_t flow = 0, shared = 0;
#pragma GCC unroll 4
      for (int word = 0; word < 4; word++) {
        flow += std::popcount((words_[kFlowWords + word][at] ^ other[kFlowWords + word]) & both);
        shared += std::popcount(words_[kNeighbourWords + word][at] & other[kNeighbourWords + word]);
      }
      const int32_t neighbours =
          std::popcount(words_[kAnyNeighbourWord][at] & both) + std::popcount(other[kAnyNeighbourWord] & both);
      const int32_t likeness = kSharedWeight * shared - kNeighbourWeight * neighbours - kFlowWeight * flow +
                               kSeenWeight * std::popcount(both) + kSketchFloor;
      best[at] = std::max(best[at], likeness * kMostSketched + index);
    }
  }

  float weight[kCapacity], unused[kCapacity], toX[kCapacity], toY[kCapacity], turn[kCapacity];
  for (int at = 0; at < padded; at++) {
    const SketchedMinutia& partner = sketch[best[at] & (kMostSketched - 1)];
    unused[at] = weight[at] = at < count_ ? best[at] >> 6 : 0;
    toX[at] = partner.x, toY[at] = partner.y, turn[at] = partner.angle - angle_[at];
  }
  // The likeliest pairs in turn gather the votes of those that agree with them.

  float most = 0;
  for (int round = 0; round < kAnchors; round++) {
    const int anchor = indexOfLargest(unused, padded);
    unused[anchor] = 0;
    const Vec rotation = heading(turn[anchor]);
    most = greater(most, sumOver(padded, [&](int at) {
                     const Vec from = Vec{x_[at] - x_[anchor], y_[at] - y_[anchor]} * rotation,
                               to{toX[at] - toX[anchor], toY[at] - toY[anchor]};
                     const float misfit =
                         norm(to - from) / (square(kSketchSlack) + square(kSketchGrowth) * norm(from)) +
                         square(wrapAngle(turn[at] - turn[anchor]) * (1 / kSketchTurn));
                     return weight[at] * greater(0, 1 - misfit);
                   }));
  }
  return most;
}

}  // namespace ridgekit
