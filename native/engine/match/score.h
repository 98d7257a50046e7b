// A score is -10 log10 of the chance that a stranger's finger does as well.
#pragma once

#include "view-match.h"

namespace ridgekit {

float scoreOf(const ViewMatch& match);

// The best score over all pairs of views, less what the extra chances are worth to a stranger.
float compare(std::vector<View> reference, const std::vector<PreparedView>& probe);

}  // namespace ridgekit
