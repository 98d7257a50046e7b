// The cheap first look of a search: a view's surest minutiae, with descriptors of half the spots.
#pragma once

#include "../match/prepared-view.h"

namespace ridgekit {

struct SketchedMinutia {
  uint32_t words[kDescriptorWords];
  int16_t x, y;
  float angle;
};

// Of a template: one minutia after another, each to be compared with all of the probe's at once.
std::vector<SketchedMinutia> sketchOf(const PreparedView& view);

// Of a probe: one array for each property.
class ProbeSketch {
 public:
  explicit ProbeSketch(const PreparedView& view);

  // Higher means more alike. It serves only to rank templates.
  float resemblanceTo(const std::vector<SketchedMinutia>& sketch) const;

 private:
  static constexpr int kCapacity = 48;

  int count_, padded_;
  alignas(64) uint32_t words_[kDescriptorWords][kCapacity] = {};
  alignas(64) float x_[kCapacity] = {}, y_[kCapacity] = {}, angle_[kCapacity] = {};
};

}  // namespace ridgekit
