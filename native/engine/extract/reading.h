#pragma once

#include <memory>

#include "quality.h"

namespace ridgekit {

// What the engine makes of an image.
struct Reading {
  std::unique_ptr<Extraction> stages;  // at the likeliest resolution
  Quality quality;
  std::vector<View> alternatives;  // at other usual resolutions that would explain the ridge spacing too
};

// Fingers differ too much in ridge spacing for it to settle an unstated resolution. So each resolution that fits gets
// a view, up to `mostViews`, and the matcher finds out which is right.
Reading readImage(const GreyImage& image, bool dpiIsAssumed, int mostViews);

}  // namespace ridgekit
