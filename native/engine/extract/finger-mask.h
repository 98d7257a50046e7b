#pragma once

#include "ridge-field.h"

namespace ridgekit {

// By fine node: 1 on the finger and 0 elsewhere. Specks and a neighbouring finger's edge are left out.
Plane fingerMaskOf(const RidgeField& field);

}  // namespace ridgekit
