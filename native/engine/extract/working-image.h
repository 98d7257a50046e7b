#pragma once

#include <cstdint>

#include "../base/plane.h"

namespace ridgekit {

struct GreyImage {
  const uint8_t* pixels;
  int width, height;
  float dpiX, dpiY;
};

// The part of an image that may hold a print, at 500 dpi. Its sides are multiples of 32.
struct WorkingImage {
  Plane grey;
  Vec origin;  // where its first pixel lies in the source
  Vec scale;   // source pixels to one of its own
  Vec extent;  // how much of it the source fills

  Vec inSource(Vec place) const { return origin + Vec{place.x * scale.x, place.y * scale.y}; }
};

WorkingImage workingImageOf(const GreyImage& image);

}  // namespace ridgekit
