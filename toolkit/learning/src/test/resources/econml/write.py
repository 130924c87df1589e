"""Writes made-up scores, and the total that EconML's greedy tree earns on them at each depth. Run it in this folder."""

import numpy as np
import pandas as pd
from econml.policy import PolicyTree

random = np.random.default_rng(1)
features = random.integers(0, 10, (300, 3))
effect = np.where((features[:, 0] < 5) == (features[:, 1] < 5), 1, -1) + 0.3 * (features[:, 2] > 6)
scores = (np.c_[np.zeros(300), effect] + random.normal(size=(300, 2))).round(2)
table = pd.DataFrame(features, columns=["x", "y", "z"]).assign(q_0=scores[:, 0], q_1=scores[:, 1])
table.to_csv("scores.csv", index=False)
totals = []
for depth in (1, 2):
    tree = PolicyTree(max_depth=depth, honest=False, min_samples_leaf=1, min_samples_split=2, min_balancedness_tol=0.5)
    totals.append((depth, round(scores[range(300), tree.fit(features, scores).predict(features)].sum(), 2)))
pd.DataFrame(totals, columns=["depth", "total"]).to_csv("totals.csv", index=False)
