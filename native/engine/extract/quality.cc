#include "quality.h"

namespace ridgekit {
namespace {

// Each limit lies where under 1 % of the public prints fall beyond it.
constexpr float kLeastArea = 22000;  // px^2: 57 mm^2
constexpr float kLeastMeanClarity = 0.5f;
constexpr float kLeastMinutiae = 8;
constexpr float kLeastDepth = 5;  // grey levels
constexpr float kLightGrey = 215, kDarkGrey = 55, kLeastRange = 45;
constexpr float kLightestGrey = 238, kDarkestGrey = 22;
constexpr float kShortestPeriod = 6, kLongestPeriod = 12.6f;  // px
constexpr float kCentreBend = 0.5f;                           // rad over 32 px
constexpr float kLeastVariety = 0.07f, kMostOffCentre = 0.17f;

constexpr float kSkinArea = 4000, kSkinClarity = 0.25f, kSkinVariety = 0.012f;

// Why ridges are unclear, going by the grey levels.
Problem causeOfUnclearRidges(const Measures& measures) {
  if (measures.grey > kLightGrey) return Problem::kTooLight;
  if (measures.grey < kDarkGrey) return Problem::kTooDark;
  const bool flat = measures.greyRange < kLeastRange && measures.ridgeDepth < 2 * kLeastDepth;
  return flat ? Problem::kLowContrast : Problem::kBlurred;
}

Problem problemOf(const Measures& measures) {
  if (likelyDpi(measures) != kEngineDpi) return Problem::kWrongResolution;
  if (measures.clarity < kLeastMeanClarity || measures.ridgeDepth < kLeastDepth || measures.grey > kLightestGrey ||
      measures.grey < kDarkestGrey) {
    return causeOfUnclearRidges(measures);
  }
  if (measures.area < kLeastArea) return Problem::kTooSmall;
  // A plain arch has no sharp bend either, so it is blamed only when the finger lies well to one side.
  if (measures.sharpestBend < kCentreBend &&
      (measures.variety < kLeastVariety || measures.offCentre > kMostOffCentre)) {
    return Problem::kNoCentre;
  }
  return measures.minutiae < kLeastMinutiae ? Problem::kTooFewFeatures : Problem::kNone;
}

void measureRidges(const Extraction& stages, const GreyImage& source, Measures& measures) {
  const RidgeGrid& grid = stages.view.grid;
  float nodes = 0, clarity = 0, wavenumber = 0;
  Vec flow, middle;
  for (int row = 0; row < grid.rows; row++) {
    for (int column = 0; column < grid.columns; column++) {
      const Ridge ridge = unpack(grid.cell(column, row));
      if (ridge.clarity == 0) continue;
      nodes++, clarity += ridge.clarity, wavenumber += ridge.clarity * ridge.wavenumber;
      flow += heading(2 * ridge.normal) * ridge.clarity, middle += grid.placeOf(column, row);
      for (const Cell cell : {grid.cell(column + 4, row), grid.cell(column, row + 4)}) {
        if (lesser(ridge.clarity, unpack(cell).clarity) < 0.4f) continue;
        measures.sharpestBend =
            greater(measures.sharpestBend, std::fabs(wrapAngle(2 * (unpack(cell).normal - ridge.normal))) / 2);
      }
    }
  }
  if (nodes == 0) return;
  measures.area = nodes * square(grid.step), measures.clarity = clarity / nodes;
  measures.period = kTurn * clarity / wavenumber, measures.variety = 1 - length(flow) / clarity;
  middle = stages.image.inSource(middle * (1 / nodes));
  measures.offCentre = length({middle.x / source.width - 0.5f, middle.y / source.height - 0.5f});
}

void measureGrey(const Extraction& stages, Measures& measures) {
  const Contrast& contrast = stages.contrast;
  float nodes = 0, lightest = 0, darkest = 255;
  for (int y = 0; y < contrast.mean.height(); y++) {
    for (int x = 0; x < contrast.mean.width(); x++) {
      lightest = greater(lightest, contrast.mean[y][x]), darkest = lesser(darkest, contrast.mean[y][x]);
      const float weight = measures.area < kSkinArea ? 1 : stages.mask[y][x];
      nodes += weight, measures.grey += weight * contrast.mean[y][x],
          measures.ridgeDepth += weight * contrast.deviation[y][x];
    }
  }
  measures.grey /= nodes, measures.ridgeDepth /= nodes, measures.greyRange = lightest - darkest;
}

}  // namespace

Measures measuresOf(const Extraction& stages, const GreyImage& source) {
  Measures measures;
  measureRidges(stages, source, measures);
  measureGrey(stages, measures);
  for (const Minutia& minutia : stages.view.minutiae) measures.minutiae += minutia.confidence;
  return measures;
}

bool looksLikeSkin(const Measures& measures) {
  return measures.area >= kSkinArea && measures.clarity >= kSkinClarity && measures.variety >= kSkinVariety;
}

Quality qualityOf(const Measures& measures) {
  // Full marks take clear ridges on 180 mm^2 of skin, and 30 sure minutiae.
  const float amount = (clamp01(measures.area * measures.clarity / 70000) + clamp01(measures.minutiae / 30)) / 2;
  const float merit = looksLikeSkin(measures) ? std::sqrt(amount) * measures.clarity : 0;
  const Problem problem = problemOf(measures);
  return {nearestInt(merit * (problem == Problem::kNone ? 100 : 50)), problem};
}

Quality qualityOfMinutiae(int count) {
  const bool enough = count * kUnratedConfidence >= kLeastMinutiae;
  return {nearestInt(clamp01(count / 40.f) * (enough ? 80 : 40)), enough ? Problem::kNone : Problem::kTooFewFeatures};
}

float likelyDpi(const Measures& measures) {
  if (measures.area < kSkinArea || measures.clarity < kSkinClarity || measures.variety < kSkinVariety)
    return kEngineDpi;
  if (measures.period > kLongestPeriod) return measures.period > 15 ? 1000 : 700;
  if (measures.period < kShortestPeriod) return measures.period < 4.8f ? 250 : 300;
  return kEngineDpi;
}

}  // namespace ridgekit
