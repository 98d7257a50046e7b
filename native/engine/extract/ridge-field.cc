#include "ridge-field.h"

#include <array>

#include "../base/simd.h"
#include "../fitted/field-network.h"
#include "contrast.h"
#include "convolution.h"

namespace ridgekit {
namespace {

constexpr int kLayerCount = 9;
constexpr float kUsualPeriod = 9;  // px; the network gives 4 * log(period / this)

enum Output { kFlowCosine, kFlowSine, kPeriod, kFinger, kOutputCount };

std::array<Layer, kLayerCount> unpackLayers() {
  std::array<Layer, kLayerCount> layers;
  const int8_t* weight = kFieldWeights;
  for (int index = 0; index < kLayerCount; index++) {
    const int taps = index == 0 ? 8 * 8 : 3 * 3 * kChannels;
    for (int at = 0; at < taps * kChannels; at++) {
      layers[index].weights.push_back(*weight++ * kFieldScales[index * kChannels + at % kChannels]);
    }
    layers[index].biases.assign(kFieldBiases + index * kChannels, kFieldBiases + (index + 1) * kChannels);
  }
  return layers;
}

ChannelGrid runNetwork(const Plane& normalised) {
  static const std::array<Layer, kLayerCount> layers = unpackLayers();
  ChannelGrid at8 = convolve(convolveHalving(convolveImage(normalised, layers[0]), layers[1]), layers[2]);
  ChannelGrid at16 = convolve(convolveHalving(at8, layers[3]), layers[4]);
  addEnlarged(at16, convolve(convolveHalving(at16, layers[5]), layers[6]));
  addEnlarged(at8, convolve(at16, layers[7]));
  return convolve(at8, layers[8]);
}

// One output of the network, interpolated from its 8 px grid to the fine one.
Plane finePlaneOf(const ChannelGrid& channels, Output output) {
  const int width = channels.width(), height = channels.height();
  const float* weights = kFieldHeadWeights + output * kChannels;
  Plane fine(2 * width, 2 * height);
  for (int y = 0; y < height; y++) {
    float* row = fine[2 * y];
    for (int x = 0; x < width; x++) {
      const float* values = channels.at(x, y);
      row[2 * x] = kFieldHeadBiases[output] + sumOver(kChannels, [&](int at) { return values[at] * weights[at]; });
    }
    for (int x = 0; x < width; x++) row[2 * x + 1] = (row[2 * x] + row[2 * std::min(x + 1, width - 1)]) / 2;
  }
  for (int y = 0; y < height; y++) {
    const float *above = fine[2 * y], *below = fine[2 * std::min(y + 1, height - 1)];
    float* between = fine[2 * y + 1];
    for (int x = 0; x < 2 * width; x++) between[x] = (above[x] + below[x]) / 2;
  }
  return fine;
}

}  // namespace

RidgeField ridgeFieldOf(const Plane& normalised, Vec extent) {
  const ChannelGrid channels = runNetwork(normalised);
  // Each plane starts as an output of the network and is converted in place.
  RidgeField field{finePlaneOf(channels, kFinger), finePlaneOf(channels, kFlowCosine), finePlaneOf(channels, kFlowSine),
                   finePlaneOf(channels, kPeriod)};
  const int columns = field.columns();
  for (int y = 0; y < field.rows(); y++) {
    float *finger = field.finger[y], *waveX = field.waveX[y], *waveY = field.waveY[y], *sureness = field.sureness[y];
    const float realWidth = y * kFineStep < extent.y ? extent.x : 0;
    INDEPENDENT_ITERATIONS
    for (int x = 0; x < columns; x++) {
      const Vec flow{waveX[x], waveY[x]};
      const float wavenumber = kTurn / kUsualPeriod * exponential(-sureness[x] / 4);
      const float doubledCosine = clamp(unit(flow).x, -1, 1);
      waveX[x] = wavenumber * std::copysign(std::sqrt((1 + doubledCosine) / 2), flow.y);
      waveY[x] = wavenumber * std::sqrt((1 - doubledCosine) / 2);
      sureness[x] = length(flow) / (1 + length(flow));
      finger[x] = logistic(finger[x]) * (x * kFineStep < realWidth);
    }
  }
  return field;
}

}  // namespace ridgekit
