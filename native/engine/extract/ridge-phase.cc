#include "ridge-phase.h"

#include <array>

#include "../base/simd.h"
#include "contrast.h"

namespace ridgekit {
namespace {

constexpr int kWindow = kBlock;            // px
constexpr int kWaveSteps = 96;             // filters on each side of wavenumber 0
constexpr float kWaveStepsPerRadian = 56;  // so that they reach a period of 3.7 px
constexpr float kWorthFiltering = 0.1f;    // chance of being on the finger

// Set by varying each in turn on the public prints, whole, cut and spoiled.
constexpr float kWindowSigma = 3.2f;   // px
constexpr int kSmoothingRounds = 3;    // more would bridge the real minutiae too
constexpr float kAcrossWeight = 0.1f;  // of a neighbour across the ridge, where one along it has 1
constexpr float kAnchor = 0.15f;       // weight of the measured wave, at full strength
constexpr float kSelf = 0.5f;          // weight of the node's own wave

// One axis of the filter, which is separable because its envelope is round.
struct AxisFilter {
  float real[kWindow], imaginary[kWindow];
};

std::vector<AxisFilter> makeAxisFilters() {
  float envelope[kWindow], total = 0;
  for (int at = 0; at < kWindow; at++)
    total += envelope[at] = exponential(-square((at - kWindow / 2) / kWindowSigma) / 2);
  std::vector<AxisFilter> filters(2 * kWaveSteps + 1);
  for (int step = -kWaveSteps; step <= kWaveSteps; step++) {
    for (int at = 0; at < kWindow; at++) {
      // The 1.33 on each axis brings a clean sine wave, once normalised, to a length of about 1.
      const Vec tap = heading(-step / kWaveStepsPerRadian * (at - kWindow / 2)) * (1.33f * envelope[at] / total);
      filters[step + kWaveSteps].real[at] = tap.x, filters[step + kWaveSteps].imaginary[at] = tap.y;
    }
  }
  return filters;
}

Vec filterAt(const float* corner, int stride, const AxisFilter& across, const AxisFilter& down) {
  float real[kWindow], imaginary[kWindow];
  for (int first = 0; first < kWindow; first += kLanes) {
    Floats columnReal{}, columnImaginary{};
    for (int y = 0; y < kWindow; y++) {
      const Floats pixels = load(corner + y * stride + first);
      columnReal += pixels * down.real[y];
      columnImaginary += pixels * down.imaginary[y];
    }
    const Floats acrossReal = load(across.real + first), acrossImaginary = load(across.imaginary + first);
    store(real + first, columnReal * acrossReal - columnImaginary * acrossImaginary);
    store(imaginary + first, columnReal * acrossImaginary + columnImaginary * acrossReal);
  }
  return {sumOfBlock(real), sumOfBlock(imaginary)};
}

// Carries the wave from one neighbour of every node to that node.
struct Links {
  int dx, dy;
  Plane real, imaginary;  // the turn of phase over the step, times the neighbour's weight
  Plane sign;             // -1 where the neighbour's normal is the opposite one, so that its wave is conjugated
};

Links linksTo(int dx, int dy, const RidgeField& field, Plane& totalWeight) {
  const int columns = field.columns(), rows = field.rows();
  Links links{dx, dy, Plane(columns, rows), Plane(columns, rows), Plane(columns, rows)};
  const Vec step = Vec{1.f * dx, 1.f * dy} * kFineStep;

  for (int y = 0; y < rows; y++) {
    const float *hereX = field.waveX[y], *hereY = field.waveY[y];
    const float *thereX = field.waveX[y + dy] + dx, *thereY = field.waveY[y + dy] + dx;
    float *real = links.real[y], *imaginary = links.imaginary[y], *signs = links.sign[y], *total = totalWeight[y];
    INDEPENDENT_ITERATIONS
    for (int x = 0; x < columns; x++) {
      const Vec here{hereX[x], hereY[x]}, there{thereX[x], thereY[x]};
      const float sign = dot(here, there) < 0 ? -1 : 1;
      const Vec wave = (here + there * sign) * 0.5f;
      const float alongRidge = square(cross(wave, step)) / (norm(wave) * norm(step) + 1e-9f);
      const float weight = (kAcrossWeight + square(square(alongRidge))) * square(kFineStep) / norm(step);
      const Vec turn = heading(-dot(wave, step)) * weight;
      real[x] = turn.x, imaginary[x] = turn.y, signs[x] = sign, total[x] += weight;
    }
  }
  return links;
}

}  // namespace

RidgePhase filterRidges(const Plane& normalised, const RidgeField& field) {
  static const std::vector<AxisFilter> filters = makeAxisFilters();
  const auto filterFor = [](float wave) -> const AxisFilter& {
    return filters[kWaveSteps + nearestInt(clamp(wave * kWaveStepsPerRadian, -kWaveSteps, kWaveSteps))];
  };
  RidgePhase phase{Plane(field.columns(), field.rows()), Plane(field.columns(), field.rows())};
  for (int y = 0; y < field.rows(); y++) {
    for (int x = 0; x < field.columns(); x++) {
      if (field.finger[y][x] < kWorthFiltering) continue;
      const float* corner = normalised[y * kFineStep - kWindow / 2] + x * kFineStep - kWindow / 2;
      const Vec wave =
          filterAt(corner, normalised.stride(), filterFor(field.waveX[y][x]), filterFor(field.waveY[y][x]));
      phase.real[y][x] = wave.x, phase.imaginary[y][x] = wave.y;
    }
  }
  return phase;
}

RidgePhase smoothAlongRidges(const RidgePhase& measured, const RidgeField& field) {
  const int columns = field.columns(), rows = field.rows();
  Plane totalWeight(columns, rows);
  std::vector<Links> neighbours;
  for (int at = 0; at < 9; at++) {
    if (at != 4) neighbours.push_back(linksTo(at % 3 - 1, at / 3 - 1, field, totalWeight));
  }

  RidgePhase current = measured, next = measured;
  for (int round = 0; round < kSmoothingRounds; round++, std::swap(current, next)) {
    for (int y = 0; y < rows; y++) {
      float *real = next.real[y], *imaginary = next.imaginary[y];
      std::fill_n(real, columns, 0.f), std::fill_n(imaginary, columns, 0.f);
      for (const Links& links : neighbours) {
        const float* fromReal = current.real[y + links.dy] + links.dx;
        const float* fromImaginary = current.imaginary[y + links.dy] + links.dx;
        const float *turnReal = links.real[y], *turnImaginary = links.imaginary[y], *sign = links.sign[y];
        INDEPENDENT_ITERATIONS
        for (int x = 0; x < columns; x++) {
          const Vec carried = Vec{fromReal[x], sign[x] * fromImaginary[x]} * Vec{turnReal[x], turnImaginary[x]};
          real[x] += carried.x, imaginary[x] += carried.y;
        }
      }
      const float *ownReal = current.real[y], *ownImaginary = current.imaginary[y], *total = totalWeight[y];
      const float *measuredReal = measured.real[y], *measuredImaginary = measured.imaginary[y];
      INDEPENDENT_ITERATIONS
      for (int x = 0; x < columns; x++) {
        const Vec own{ownReal[x], ownImaginary[x]}, seen{measuredReal[x], measuredImaginary[x]};
        // Where the ridges are already strong, the measurement holds its place.
        const float hold = kAnchor * square(norm(own));
        const Vec sum = Vec{real[x], imaginary[x]} + own * kSelf + seen * hold;
        const float share = 1 / (total[x] + kSelf + hold);
        real[x] = sum.x * share, imaginary[x] = sum.y * share;
      }
    }
  }
  return current;
}

}  // namespace ridgekit
