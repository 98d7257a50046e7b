"""Fits the models that weigh the evidence of an alignment, one for each level of detail."""
import numpy as np

import lab
from fitting import chosen_prints, fit_perceptron
from headers import write_header
from population import BASIC, FULL, GREATS, Population

HIDDEN = 8
# (version, size) of the reference, then of the probe.
MIXES = [
    [("whole", 0, "whole", 0), ("whole", 0, "cut", 0), ("spoiled", FULL, "whole", 0), ("cut", 0, "whole", FULL)],
    [("whole", BASIC, "whole", BASIC), ("whole", BASIC, "cut", FULL), ("spoiled", BASIC, "spoiled", BASIC), ("cut", BASIC, "cut", BASIC)],
    [("whole", FULL, "whole", FULL), ("whole", GREATS, "cut", GREATS), ("spoiled", GREATS, "spoiled", FULL), ("cut", FULL, "cut", FULL), ("whole", FULL, "spoiled", FULL)],
]


def cases(population, detail):
    """Evidence, whether it is of one finger, and its set."""
    random = np.random.default_rng(detail)
    results, truths, sets = [], [], []
    for mix in MIXES[detail]:
        references, probes = population.views(*mix[:2]), population.views(*mix[2:])
        for first, second, same in population.pairs(random, 7000):
            result = references[first].match(probes[second])
            if result[0] > lab.HOPELESS and min(references[first].detail, probes[second].detail) == detail:
                results.append(result), truths.append(same), sets.append(population.sets[first])
    return np.array(results), np.array(truths), np.array(sets)


if __name__ == "__main__":
    population = Population(chosen_prints(__doc__)[0], 0, ("whole", "cut", "spoiled"))
    models = []
    for detail in range(3):
        results, truths, _ = cases(population, detail)
        models.append(fit_perceptron(results[:, 1:], truths, HIDDEN, decay=2e-5, hopeless_share=0.002))
    declarator = f"Perceptron<{len(models[0][0])}, {HIDDEN}> kMatchModels[]"
    write_header("match-models.h", "fit_match.py", {declarator: models}, ['"../base/perceptron.h"'])
