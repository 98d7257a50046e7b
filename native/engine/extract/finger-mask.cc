#include "finger-mask.h"

namespace ridgekit {
namespace {

constexpr float kOnFinger = 0.5f;            // the network's chance
constexpr float kSmallestPartShare = 0.25f;  // of the largest part: a scar or crease may cut a print in two

}  // namespace

Plane fingerMaskOf(const RidgeField& field) {
  const int stride = field.finger.stride();
  Plane unvisited = field.finger;
  float* nodes = unvisited[0];
  std::vector<std::vector<int>> parts;
  size_t largest = 0;
  for (int start = 0; start < field.rows() * stride; start++) {
    if (nodes[start] < kOnFinger) continue;
    std::vector<int>& part = parts.emplace_back(1, start);
    nodes[start] = 0;
    for (size_t at = 0; at < part.size(); at++) {
      for (const int neighbour : {part[at] - 1, part[at] + 1, part[at] - stride, part[at] + stride}) {
        if (nodes[neighbour] >= kOnFinger) nodes[neighbour] = 0, part.push_back(neighbour);
      }
    }
    largest = std::max(largest, part.size());
  }
  Plane mask(field.columns(), field.rows());
  for (const std::vector<int>& part : parts) {
    if (part.size() < kSmallestPartShare * largest) continue;
    for (const int node : part) mask[0][node] = 1;
  }
  return mask;
}

}  // namespace ridgekit
