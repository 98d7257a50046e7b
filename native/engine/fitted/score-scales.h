// Written by training/fit_scale.py. Do not edit.
// clang-format off
#pragma once


namespace ridgekit {

inline constexpr float kScoreStep =
5;

inline constexpr float kOddsAtScore[][13] =
{{-12.36f,-6.4653f,-4.271f,-2.8426f,-1.7643f,-0.39583f,0.95023f,1.7474f,2.6086f,3.9902f,5.3717f,6.7533f,8.1348f},{-9.7628f,-5.0798f,-3.5135f,-2.4212f,-1.4693f,-0.6458f,0.12967f,0.9745f,2.0987f,3.4803f,4.8618f,6.2434f,7.6249f},{-6.2023f,-3.7771f,-3.168f,-2.7647f,-2.3494f,-0.96526f,0.19481f,1.2958f,2.3296f,3.7111f,5.0927f,6.4742f,7.8558f}};

}  // namespace ridgekit
