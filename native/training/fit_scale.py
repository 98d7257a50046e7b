"""Fits the scale from a match's odds to its score, on strangers alone.

Each kind of print gets its own curve, and the scale is the strictest of them, so that the promised rate holds for
small, poor and crowded prints too. Past the rarest rate that a kind can show, its tail is extended as an exponential.

usage: fit_scale.py PRINTS SYNTHETIC_PRINTS
"""
import numpy as np

from fitting import chosen_prints
from headers import write_header
from population import BASIC, FULL, GREATS, Population
from prints import load_prints

STEP, KNOTS = 5, 13  # points of score
PAIRS = 100_000  # for each kind
LEAST_SEEN = 12  # strangers above a threshold for its rate to count as measured
LEAST_SLOPE = 1.2  # true log odds would give 1; the rest is a margin, since this part of the scale is not measured
VERSIONS = ("whole", "cut", "spoiled", "crowded")
KINDS = [
    [("whole", 0, "whole", 0), ("cut", 0, "cut", 0), ("crowded", 0, "crowded", FULL), ("spoiled", FULL, "spoiled", 0)],
    [(version, BASIC, version, BASIC) for version in VERSIONS],
    [(version, FULL, version, FULL) for version in VERSIONS] + [("whole", GREATS, "whole", GREATS)],
]


def strangers_odds(populations, kind, detail, random):
    """Mirrored prints are fingers that the match models have not seen."""
    sides = [[population.views(*side) for population in populations] for side in (kind[:2], kind[2:])]
    pairs = populations[0].pairs(random, 2 * PAIRS / len(set(populations[0].sets)))
    pairs = pairs[pairs[:, 2] == 0]
    odds = []
    for first, second, _ in pairs[random.permutation(len(pairs))[:PAIRS]]:
        reference, probe = sides[0][random.random() < 0.75][first], sides[1][random.random() < 0.75][second]
        if min(reference.detail, probe.detail) == detail:
            odds.append(reference.match(probe)[0])
    return -np.sort(-np.array(odds))


def curve(odds):
    """The odds at each knot, from strangers' odds in falling order."""
    ranks = len(odds) * 10 ** (-STEP * np.arange(KNOTS) / 10)
    # In an exponential tail the mean excess over a threshold is the rise in odds for each factor e in rate.
    tail = max(5 * LEAST_SEEN, len(odds) // 1000)
    slope = max(LEAST_SLOPE, (odds[:tail] - odds[tail]).mean())
    measured = odds[np.minimum(ranks, 0.9 * len(odds)).astype(int)]
    return np.where(ranks >= LEAST_SEEN, measured, odds[LEAST_SEEN] + slope * np.log(LEAST_SEEN / ranks))


prints, (synthetic_folder,) = chosen_prints(__doc__)
real = [Population(prints, 1 + mirrored, VERSIONS, mirrored) for mirrored in (False, True)]
synthetic = [Population(list(load_prints(synthetic_folder)), 1, ("whole",), mirrored) for mirrored in (False, True)]
random = np.random.default_rng(0)
scales = []
for detail, kinds in enumerate(KINDS):
    curves = []
    for populations, kind in [(real, kind) for kind in kinds] + [(synthetic, kinds[0])]:
        curves.append(curve(strangers_odds(populations, kind, detail, random)))
        print(kind, curves[-1].round(1), flush=True)
    scales.append(np.max(curves, 0))
write_header("score-scales.h", "fit_scale.py", {"float kScoreStep": STEP, f"float kOddsAtScore[][{KNOTS}]": scales})
