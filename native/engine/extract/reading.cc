#include "reading.h"

#include <utility>

namespace ridgekit {
namespace {

struct PeriodRange {
  float shortest, longest;  // px at 500 dpi
  bool holds(float period) const { return period >= shortest && period <= longest; }
};

// The public prints' mean periods run from 6.2 to 13.5 px, with 94 % in the usual range. A stated resolution gets more
// doubt in its favour, since nobody may be locked out for the skin that they have.
constexpr PeriodRange kUsualPeriods{7, 11.9f}, kPossiblePeriods{5.9f, 13.6f}, kPeriodsIfStated{5.4f, 14.5f};
constexpr float kTypicalPeriod = 8.8f;
constexpr float kUsualDpis[] = {200, 250, 300, 500, 700, 1000};

// Those that would give a usual period, likeliest first.
std::vector<float> otherDpis(float dpi, float period) {
  std::vector<float> dpis;
  for (const float other : kUsualDpis) {
    if (std::fabs(other / dpi - 1) > 0.15f && kUsualPeriods.holds(period * dpi / other)) dpis.push_back(other);
  }
  std::ranges::sort(dpis, {}, [&](float other) { return std::fabs(logarithm(period * dpi / other / kTypicalPeriod)); });
  return dpis;
}

std::pair<std::unique_ptr<Extraction>, Measures> extractAt(GreyImage image, float dpi) {
  image.dpiY *= dpi / image.dpiX, image.dpiX = dpi;
  auto stages = std::make_unique<Extraction>(image);
  const Measures measures = measuresOf(*stages, image);
  if (!looksLikeSkin(measures)) stages->view.minutiae.clear();
  return {std::move(stages), measures};
}

}  // namespace

Reading readImage(const GreyImage& image, bool dpiIsAssumed, int mostViews) {
  auto [stages, measures] = extractAt(image, image.dpiX);
  Reading reading{std::move(stages), qualityOf(measures), {}};
  if (!showsRidges(measures)) return reading;
  bool contradicted = !(dpiIsAssumed ? kPossiblePeriods : kPeriodsIfStated).holds(measures.period);
  if (contradicted) reading.quality = {std::min(reading.quality.score, kBestPoorScore), Problem::kWrongResolution};
  if (!dpiIsAssumed) return reading;
  for (const float dpi : otherDpis(image.dpiX, measures.period)) {
    if (std::exchange(contradicted, false)) {
      reading.stages = extractAt(image, dpi).first;
    } else if (1 + std::ssize(reading.alternatives) < mostViews) {
      reading.alternatives.push_back(extractAt(image, dpi).first->view);
    }
  }
  return reading;
}

}  // namespace ridgekit
