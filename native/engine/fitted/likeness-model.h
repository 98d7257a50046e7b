// Written by training/x. Do not edit.
// clang-format off
#pragma once


namespace ridgekit {

inline constexpr float kLikenessWeights[] =
{14,0.5f,0,0,-8,2,1,0.2f,-4};

}  // namespace ridgekit
