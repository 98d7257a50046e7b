// Written by training/fit_likeness.py. Do not edit.
// clang-format off
#pragma once


namespace ridgekit {

inline constexpr float kLikenessWeights[] =
{25.709f,2.7316f,-2.7985f,5.6818f,-13.982f,3.9729f,-0.89915f,0.11887f,-1.2487f};

}  // namespace ridgekit
