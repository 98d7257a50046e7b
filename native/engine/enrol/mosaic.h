#pragma once

#include "../match/view-match.h"

namespace ridgekit {

// Adds another impression to a view, in that view's frame: more area, surer ridges, and minutiae confirmed or doubted.
// The alignment runs from `base` to `other`.
View merged(const PreparedView& base, const PreparedView& other, const Alignment& alignment);

}  // namespace ridgekit
