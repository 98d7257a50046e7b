// The layers of the field network. All have 32 output channels, stored side by side for each node.
#pragma once

#include <vector>

#include "../base/plane.h"

namespace ridgekit {

inline constexpr int kChannels = 32;

// Channels on a grid with one node of zeros all round.
class ChannelGrid {
 public:
  ChannelGrid(int width, int height)
      : width_(width), height_(height), values_(static_cast<size_t>(stride()) * (height + 2) + kOverrun) {}

  int width() const { return width_; }
  int height() const { return height_; }
  int stride() const { return (width_ + 2) * kChannels; }
  float* at(int x, int y) { return values_.data() + (y + 1) * stride() + (x + 1) * kChannels; }
  const float* at(int x, int y) const { return values_.data() + (y + 1) * stride() + (x + 1) * kChannels; }

 private:
  static constexpr int kOverrun = 16 * kChannels;  // kernels read a whole group of nodes at the end of a row
  int width_, height_;
  ScratchFloats values_;
};

struct Layer {
  std::vector<float> weights;  // by row, column, input channel, output channel
  std::vector<float> biases;
};

// An 8 x 8 window every 4 pixels, then a rectifier. The image needs a margin of 4.
ChannelGrid convolveImage(const Plane& image, const Layer& layer);

// A 3 x 3 window at every node, or every second one, then a rectifier.
ChannelGrid convolve(const ChannelGrid& input, const Layer& layer);
ChannelGrid convolveHalving(const ChannelGrid& input, const Layer& layer);

// Adds each node of `coarse` to the four that it covers in `fine`.
void addEnlarged(ChannelGrid& fine, const ChannelGrid& coarse);

}  // namespace ridgekit
