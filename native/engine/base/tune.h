#pragma once
#include <cstdlib>
#ifdef TUNING
#define TUNE(name, value) const auto name = static_cast<decltype(value)>(getenv(#name) ? atof(getenv(#name)) : value)
#else
#define TUNE(name, value) constexpr auto name = value
#endif
