#pragma once

#include "../features/view.h"
#include "ridge-phase.h"

namespace ridgekit {

// Where a ridge ends or forks, the phase gains a whole turn on a path around that place. Finds all such places, with
// no confidence yet.
std::vector<Minutia> findMinutiae(const RidgePhase& phase, const RidgeField& field, const Plane& mask);

}  // namespace ridgekit
