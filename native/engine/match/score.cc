#include "score.h"

#include "../fitted/score-scales.h"

namespace ridgekit {
namespace {

// Hardly any real match rests on so few minutiae, so the fitted models cannot be trusted to refuse one.
constexpr float kMostScorePerPair = 15;

}  // namespace

float scoreOf(const ViewMatch& match) {
  // The odds at scores of 0, kScoreStep and so on; past the last, the last slope goes on.
  const auto& odds = kOddsAtScore[static_cast<int>(match.detail)];
  size_t above = 1;
  while (above + 1 < std::size(odds) && odds[above] < match.odds) above++;
  const float score = kScoreStep * (above - (odds[above] - match.odds) / (odds[above] - odds[above - 1]));
  return greater(0, lesser(score, kMostScorePerPair * (match.alignment.count - 1)));
}

float compare(std::vector<View> reference, const std::vector<PreparedView>& probe) {
  float best = 0;
  for (View& view : reference) {
    const PreparedView prepared(std::move(view));
    for (const PreparedView& other : probe) best = greater(best, scoreOf(matchViews(prepared, other)));
  }
  const size_t chances = reference.size() * probe.size();
  return chances == 1 ? best : greater(0, best - 4.3429f * logarithm(chances));
}

}  // namespace ridgekit
