#include "view-match.h"

#include "../fitted/match-models.h"

namespace ridgekit {
namespace {

constexpr int kSeedsTried = 8;         // 14 found no more on the public prints
constexpr int kAlignmentsWeighed = 3;  // nor did 5
constexpr float kGainShare = 0.5f;     // of the best alignment's, for another to be weighed
constexpr float kSupportShare = 0.2f;  // of the best seed's, for another to be tried
constexpr int kFewestPairs = 2;        // one pair always fits

// Alignments from the best supported seeds, passing over each seed that an earlier alignment already holds.
std::vector<Alignment> alignmentsOf(const PreparedView& reference, const PreparedView& probe,
                                    const LikenessTable& likeness) {
  std::vector<Seed> seeds = seedsOf(reference, probe, likeness);
  std::vector<Alignment> alignments;
  alignments.reserve(kSeedsTried);
  float leastSupport = 0;
  while (!seeds.empty() && std::ssize(alignments) < kSeedsTried) {
    const Seed best =
        *std::max_element(seeds.begin(), seeds.end(), [](auto& a, auto& b) { return a.support < b.support; });
    if (best.support < leastSupport) break;
    leastSupport = greater(leastSupport, kSupportShare * best.support);
    const Alignment& alignment = alignments.emplace_back(alignFrom(best, reference, probe, likeness));
    int partner[kMaxMinutiae];
    std::fill_n(partner, reference.count, -1);
    for (int at = 0; at < alignment.count; at++) partner[alignment.pairs[at].reference] = alignment.pairs[at].probe;
    std::erase_if(seeds, [&](const Seed& seed) { return partner[seed.reference] == seed.probe; });
  }
  return alignments;
}

ViewMatch weigh(const Alignment& alignment, const PreparedView& reference, const PreparedView& probe,
                const LikenessTable& likeness) {
  const Detail detail = std::min(reference.detail, probe.detail);
  ViewMatch match{0, detail, alignment};
  const Overlay overlay(reference.grid, probe.grid, alignment.warp);
  auto end = std::ranges::copy(minutiaEvidence(alignment, reference, probe, likeness), match.evidence.begin()).out;
  end = std::ranges::copy(flowEvidence(overlay, reference, probe), end).out;
  if (detail == Detail::kPhase) std::ranges::copy(phaseEvidence(overlay, reference.grid.step), end);
  match.odds = kMatchModels[static_cast<int>(detail)](match.evidence);
  return match;
}

}  // namespace

ViewMatch matchViews(const PreparedView& reference, const PreparedView& probe) {
  ViewMatch best;
  if (reference.count < kFewestPairs || probe.count < kFewestPairs) return best;
  const LikenessTable likeness(reference, probe);
  std::vector<Alignment> alignments = alignmentsOf(reference, probe, likeness);
  float leastGain = 0;
  for (int weighed = 0; weighed < kAlignmentsWeighed && !alignments.empty(); weighed++) {
    Alignment& next =
        *std::max_element(alignments.begin(), alignments.end(), [](auto& a, auto& b) { return a.gain < b.gain; });
    if (next.gain <= leastGain || next.count < kFewestPairs) break;
    leastGain = greater(leastGain, kGainShare * next.gain);
    const ViewMatch match = weigh(next, reference, probe, likeness);
    if (match.odds > best.odds) best = match;
    next.gain = 0;
  }
  return best;
}

}  // namespace ridgekit
