#pragma once

#include "view.h"

namespace ridgekit {

// The ridges between the nodes of a grid.
Ridge ridgeAt(const RidgeGrid& grid, Vec place);

// The same area with another step between the nodes.
RidgeGrid regridded(const RidgeGrid& grid, int step);

// Moves a view so that it starts at the origin, and drops empty rows and columns. Gives the old place of the origin.
Vec trim(View& view);

// The outline and the flow that minutiae alone suggest.
RidgeGrid gridGuessedFrom(const std::vector<Minutia>& minutiae);

}  // namespace ridgekit
