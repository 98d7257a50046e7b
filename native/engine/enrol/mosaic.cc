#include "mosaic.h"

#include "../base/plane.h"
#include "../features/regrid.h"

namespace ridgekit {
namespace {

constexpr int kMosaicStep = 8;     // px
constexpr int kMostGrowth = 208;   // px on each side: further out the warp is a guess
constexpr int kLongestMemory = 4;  // impressions: the base never outweighs a new one by more, so it can follow a change
constexpr float kDoubt = 0.6f;     // half the log odds that a minutia loses when clear skin does not show it
constexpr float kSameSpot = 10;    // px: unpaired minutiae this close are one
constexpr float kLeastKept = 0.25f;  // confidence

// Both views' ridges at the nodes of one grid, whose origin lies at `origin` in the base.
struct Layers {
  Vec origin;
  int columns, rows;
  std::vector<Ridge> own, other;
};

Layers layersOf(const PreparedView& base, const PreparedView& other, const Warp& warp) {
  const auto growth = [&](int nodes) {
    return std::clamp((kMaxSide - nodes * base.grid.step) / 2, 0, kMostGrowth) / kMosaicStep;
  };
  const int left = growth(base.grid.columns), top = growth(base.grid.rows);
  const auto side = [&](int nodes, int margin) {
    return std::min(nodes * base.grid.step, kMaxSide) / kMosaicStep + 2 * margin;
  };
  Layers layers{
      Vec{1.f * left, 1.f * top} * -kMosaicStep, side(base.grid.columns, left), side(base.grid.rows, top), {}, {}};
  const int stride = layers.columns + 1, count = stride * (layers.rows + 1);
  std::vector<float> x(count), y(count), movedX(count), movedY(count);
  for (int at = 0; at < count; at++) {
    x[at] = layers.origin.x + at % stride * kMosaicStep, y[at] = layers.origin.y + at / stride * kMosaicStep;
  }
  warp.apply(x.data(), y.data(), movedX.data(), movedY.data(), count);
  const auto moved = [&](int at) { return Vec{movedX[at], movedY[at]}; };
  for (int node = 0; node < layers.columns * layers.rows; node++) {
    const int at = node / layers.columns * stride + node % layers.columns;
    const Ridge own = layers.own.emplace_back(ridgeAt(base.grid, {x[at], y[at]}));
    Ridge there = ridgeAt(other.grid, moved(at));
    const Vec normal = heading(there.normal);
    Vec carried =
        Vec{dot(moved(at + 1) - moved(at), normal), dot(moved(at + stride) - moved(at), normal)} * (1.f / kMosaicStep);
    // From here on the normal is the one that points the same way as the base's.
    if (dot(carried, heading(own.normal)) < 0) carried = carried * -1, there.phase = -there.phase;
    layers.other.push_back({angleOf(carried), there.wavenumber * length(carried), there.phase, there.clarity});
  }
  return layers;
}

// The warp leaves the ridges a pixel or three apart. Shifts the other's into step, and eases that out past the overlap.
void bringIntoStep(Layers& layers) {
  Plane even(layers.columns, layers.rows), oddX = even, oddY = even;
  for (size_t node = 0; node < layers.own.size(); node++) {
    const int x = node % layers.columns, y = node / layers.columns;
    const Ridge own = layers.own[node], other = layers.other[node];
    const Vec gap = heading(other.phase - own.phase) * square(own.clarity * other.clarity),
              odd = heading(other.normal) * gap.y;
    even[y][x] = gap.x, oddX[y][x] = odd.x, oddY[y][x] = odd.y;
  }
  for (Plane* plane : {&even, &oddX, &oddY}) *plane = blurred(blurred(blurred(*plane)));
  for (size_t node = 0; node < layers.own.size(); node++) {
    const int x = node % layers.columns, y = node / layers.columns;
    Ridge& other = layers.other[node];
    other.phase -= angleOf(even[y][x] + 0.003f, dot({oddX[y][x], oddY[y][x]}, heading(other.normal)));
  }
}

Ridge blended(Ridge own, Ridge other, float baseWeight) {
  const float a = baseWeight * square(own.clarity), b = square(other.clarity);
  if (a + b == 0) return {};
  const Vec normal = heading(own.normal) * a + heading(other.normal) * b;
  const float phase = angleOf(heading(own.phase) * a + heading(other.phase) * b), sign = normal.y < 0 ? -1 : 1;
  return {angleOf(normal * sign), (a * own.wavenumber + b * other.wavenumber) / (a + b), sign * phase,
          greater(own.clarity, other.clarity)};
}

// A minutia that the other view ought to show and does not loses confidence.
float doubted(float confidence, const PreparedView& witness, Vec place, float witnessWeight) {
  const float odds =
      confidence / (1 - confidence) * exponential(-2 * kDoubt * witnessWeight * witness.grid.clarityAround(place));
  return odds / (1 + odds);
}

std::vector<Minutia> mergedMinutiae(const PreparedView& base, const PreparedView& other, const Alignment& alignment,
                                    float baseWeight) {
  float forthX[kMaxMinutiae], forthY[kMaxMinutiae], backX[kMaxMinutiae], backY[kMaxMinutiae], tipX[kMaxMinutiae],
      tipY[kMaxMinutiae];
  for (int j = 0; j < other.count; j++)
    forthX[j] = other.x[j] + 4 * cosine(other.angle[j]), forthY[j] = other.y[j] + 4 * sine(other.angle[j]);
  alignment.warp.applyInverse(forthX, forthY, tipX, tipY, other.count);
  alignment.warp.applyInverse(other.x, other.y, backX, backY, other.count);
  alignment.warp.apply(base.x, base.y, forthX, forthY, base.count);
  const auto carried = [&](int j) {
    return Minutia{
        {backX[j], backY[j]}, angleOf(tipX[j] - backX[j], tipY[j] - backY[j]), other.confidence[j], other.kind[j] > 0};
  };

  std::vector<int> partners(base.count, -1);
  std::vector<bool> taken(other.count);
  for (int at = 0; at < alignment.count; at++)
    partners[alignment.pairs[at].reference] = alignment.pairs[at].probe, taken[alignment.pairs[at].probe] = true;
  std::vector<Minutia> minutiae;
  for (int i = 0; i < base.count; i++) {
    for (int j = 0; j < other.count && partners[i] < 0; j++) {
      const bool same = !taken[j] && length(carried(j).place - base.place(i)) < kSameSpot &&
                        cosine(carried(j).angle - base.angle[i]) > 0.7f;
      if (same) partners[i] = j, taken[j] = true;
    }
    Minutia& own = minutiae.emplace_back(Minutia{base.place(i), base.angle[i], base.confidence[i], base.kind[i] > 0});
    if (partners[i] < 0) {
      own.confidence = doubted(own.confidence, other, {forthX[i], forthY[i]}, 1 / std::sqrt(baseWeight));
      continue;
    }
    const Minutia seen = carried(partners[i]);
    const float share = seen.confidence / (seen.confidence + baseWeight * own.confidence);
    own.place += (seen.place - own.place) * share;
    own.angle += wrapAngle(seen.angle - own.angle) * share;
    own.confidence = lesser(0.98f, 1 - (1 - own.confidence) * (1 - 0.7f * seen.confidence));
    if (share > 0.5f) own.isFork = seen.isFork;
  }
  for (int j = 0; j < other.count; j++) {
    if (taken[j]) continue;
    Minutia& added = minutiae.emplace_back(carried(j));
    added.confidence = doubted(added.confidence, base, added.place, std::sqrt(baseWeight));
  }
  return minutiae;
}

}  // namespace

View merged(const PreparedView& base, const PreparedView& other, const Alignment& alignment) {
  const float baseWeight = std::min(base.impressions, kLongestMemory);
  Layers layers = layersOf(base, other, alignment.warp);
  View view{std::min(base.detail, other.detail), base.impressions + 1,
            mergedMinutiae(base, other, alignment, baseWeight), RidgeGrid(kMosaicStep, layers.columns, layers.rows)};
  if (view.detail == Detail::kPhase) bringIntoStep(layers);
  for (size_t node = 0; node < layers.own.size(); node++) {
    view.grid.cells[node] = pack(blended(layers.own[node], layers.other[node], baseWeight));
  }
  for (Minutia& minutia : view.minutiae) minutia.place = minutia.place - layers.origin;
  const Vec end = view.grid.placeOf(layers.columns - 1, layers.rows - 1);
  std::erase_if(view.minutiae, [&](const Minutia& minutia) {
    const Vec place = minutia.place;
    return minutia.confidence < kLeastKept || !(place.x >= 0 && place.y >= 0 && place.x <= end.x && place.y <= end.y);
  });
  keepSurest(view.minutiae, kMaxMinutiae);
  trim(view);
  return view;
}

}  // namespace ridgekit
