// Written by training/fit_scale.py. Do not edit.
// clang-format off
#pragma once


namespace ridgekit {

inline constexpr float kScoreStep =
5;

inline constexpr float kOddsAtScore[][13] =
{{-9,-7.6667f,-6.3333f,-5,-3.6667f,-2.3333f,-1,0.33333f,1.6667f,3,4.3333f,5.6667f,7},{-9,-7.6667f,-6.3333f,-5,-3.6667f,-2.3333f,-1,0.33333f,1.6667f,3,4.3333f,5.6667f,7},{-9,-7.6667f,-6.3333f,-5,-3.6667f,-2.3333f,-1,0.33333f,1.6667f,3,4.3333f,5.6667f,7}};

}  // namespace ridgekit
