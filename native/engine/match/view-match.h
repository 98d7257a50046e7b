#pragma once

#include "evidence.h"

namespace ridgekit {

// The best alignment of two views.
struct ViewMatch {
  static constexpr float kHopeless = -100;

  float odds = kHopeless;             // log odds of the same finger, by the fitted model; not yet a score
  Detail detail = Detail::kMinutiae;  // the lesser of the two views'
  Alignment alignment;
  Evidence evidence = {};
};

ViewMatch matchViews(const PreparedView& reference, const PreparedView& probe);

}  // namespace ridgekit
