// Minutiae travel as rows of four doubles: x, y, the angle in the engine's convention, and a StandardType. Those
// that go out have a fifth, the confidence.
#pragma once

#include "message.h"

namespace ridgekit {

// (width, height, dpi across, dpi down, dpi is assumed, max bytes), pixels -> (quality, problem), features
Bytes extractCall(const Request& request);

// The same -> (quality, problem, cell width, cell height), minutiae, cells as rows of x, y, ridge angle and clarity
Bytes inspectCall(const Request& request);

// (max bytes), minutiae at 500 dpi, best first -> (quality, problem), features
Bytes fromMinutiaeCall(const Request& request);

// (), features -> (width, height), minutiae at 500 dpi
Bytes toMinutiaeCall(const Request& request);

}  // namespace ridgekit
