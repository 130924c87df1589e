"""Writes logs of slates, items, doses and visits, and what the peers give on them. Run it in this folder."""

from itertools import permutations

import numpy as np
import pandas as pd
from estimators.slates import pseudo_inverse
from obp import ope
from scope_rl.ope.discrete import marginal_estimators

ROWS, ITEMS, POSITIONS = 40, 4, 3
random = np.random.default_rng(1)
expected = []


def given(scores, above):
    weights = np.exp(scores)
    weights[list(above)] = 0
    return weights / weights.sum()


def marginals(scores):
    table = np.zeros((POSITIONS, ITEMS))
    for slate in permutations(range(ITEMS), POSITIONS):
        table[range(POSITIONS), slate] += np.prod([given(scores, slate[:k])[slate[k]] for k in range(POSITIONS)])
    return table


def listed(prefix, values):
    return {f"{prefix}_{i}": value for i, value in enumerate(values)}


def slates():
    rows, choices = [], []
    for slate in range(ROWS):
        logger, target, above = random.normal(size=ITEMS) / 2, random.normal(size=ITEMS).round(2), []
        for k in range(POSITIONS):
            item = random.choice(ITEMS, p=given(logger, above))
            choices.append(given(target, above))
            rows.append(
                {"slate": slate, "position": k, "action": item, "reward": random.binomial(1, 0.2 + 0.1 * item)}
                | {"propensity": given(logger, above)[item], "target_probability": choices[-1][item]}
                | {"marginal_propensity": marginals(logger)[k, item], "target_marginal": marginals(target)[k, item]}
                | listed("score", target)
                | listed("q", random.random(ITEMS).round(2))
            )
            above.append(item)
    log = pd.DataFrame(rows)
    log.to_csv("slates.csv", index=False)
    common = {"slate_id": log.slate.values, "reward": log.reward.values, "position": log.position.values}
    own, other = (log.groupby("slate")[name] for name in ("propensity", "target_probability"))
    whole = {"pscore": own.transform("prod").values, "evaluation_policy_pscore": other.transform("prod").values}
    down = {"pscore_cascade": own.cumprod().values, "evaluation_policy_pscore_cascade": other.cumprod().values}
    alone = {"pscore_item_position": log.marginal_propensity.values}
    alone["evaluation_policy_pscore_item_position"] = log.target_marginal.values
    model = {"action": log.action.values, "q_hat": log.filter(like="q_").values.ravel()}
    model["evaluation_policy_action_dist"] = np.ravel(choices)
    for name, peer, more in [
        ("slate-is", ope.SlateStandardIPS(POSITIONS), whole),
        ("slate-wis", ope.SelfNormalizedSlateStandardIPS(POSITIONS), whole),
        ("cascade-is", ope.SlateRewardInteractionIPS(POSITIONS), down),
        ("cascade-wis", ope.SelfNormalizedSlateRewardInteractionIPS(POSITIONS), down),
        ("cascade-dr", ope.SlateCascadeDoublyRobust(POSITIONS, ITEMS), down | model),
        ("position-is", ope.SlateIndependentIPS(POSITIONS), alone),
        ("position-wis", ope.SelfNormalizedSlateIndependentIPS(POSITIONS), alone),
    ]:
        expected.append(("slates", name, "obp", peer.estimate_policy_value(**common, **more)))


def slots():
    """Each position has two items of its own, as Vowpal Wabbit's estimator assumes."""
    rows, peer = [], pseudo_inverse.Estimator()
    for slate in range(ROWS):
        logger, target = random.uniform(0.3, 0.7, (2, POSITIONS)).round(2)
        rewards = random.binomial(1, 0.4, POSITIONS)
        peer.add_example(list(logger), rewards.sum(), list(target))
        for k in range(POSITIONS):
            rows.append([slate, k, 2 * k + random.integers(2), rewards[k], logger[k], logger[k], target[k], target[k]])
    names = "slate position action reward propensity marginal_propensity target_probability target_marginal"
    pd.DataFrame(rows, columns=names.split()).to_csv("slots.csv", index=False)
    expected.append(("slots", "pseudo-inverse", "vw", peer.get()))


def catalogue():
    """Six actions, whose category is their number modulo 3."""
    logger, target = random.dirichlet(np.full(6, 4), (2, ROWS))
    actions = np.array([random.choice(6, p=row) for row in logger])
    rewards = random.random(ROWS).round(2)
    columns = {"action": actions, "reward": rewards, "propensity": logger[range(ROWS), actions]}
    pd.DataFrame(columns | listed("logging", logger.T) | listed("target", target.T)).to_csv("items.csv", index=False)
    for name, peer in [
        ("mips", ope.MarginalizedInverseProbabilityWeighting(6)),
        ("wmips", ope.SelfNormalizedMarginalizedInverseProbabilityWeighting(6)),
    ]:
        embeddings = {"action_embed": actions[:, None] % 3, "p_e_a": np.eye(3)[np.arange(6) % 3, :, None]}
        policies = {"pi_b": logger[:, :, None], "action_dist": target[:, :, None]}
        value = peer.estimate_policy_value(rewards, actions, context=np.zeros((ROWS, 1)), **embeddings, **policies)
        expected.append(("items", name, "obp", value))


def doses():
    """The model of the doubly robust form is the context itself."""
    context, noise = random.normal(size=(2, ROWS)).round(3)
    log = pd.DataFrame({"context": context, "action": context + noise, "target_action": context / 2})
    log["propensity"] = np.exp(-(noise**2) / 2) / np.sqrt(2 * np.pi)
    log["reward"] = (context - log.action**2).round(3)
    log.to_csv("doses.csv", index=False)
    columns = [log[name].to_numpy(copy=True) for name in ("reward", "action", "propensity", "target_action")]
    for name, peer, more in [
        ("kernel-is:0.4", ope.KernelizedInverseProbabilityWeighting, []),
        ("kernel-wis:0.4", ope.KernelizedSelfNormalizedInverseProbabilityWeighting, []),
        ("kernel-dr:0.4", ope.KernelizedDoublyRobust, [context]),
    ]:
        expected.append(("doses", name, "obp", peer("gaussian", 0.4).estimate_policy_value(*columns, *more)))


def visits():
    """SCOPE-RL takes its marginal weights ready. These follow the counted transitions of each of three steps."""
    states, actions = random.integers(2, size=(2, ROWS, 3))
    target, values, rewards = np.array([[0.2, 0.8], [0.7, 0.3]]), random.random((3, 2, 2)), random.random((ROWS, 3))
    weights, arriving = np.zeros((ROWS, 3)), np.ones(ROWS)
    for t in range(3):
        pairs = 2 * states[:, t] + actions[:, t]
        chosen = target[states[:, t], actions[:, t]]
        arriving = weights[:, t] = (
            np.bincount(states[:, t], arriving)[states[:, t]] * chosen / np.bincount(pairs)[pairs]
        )
    steps, states, actions = np.tile(range(3), ROWS), states.ravel(), actions.ravel()
    columns = {"episode": np.repeat(range(ROWS), 3), "state": states, "action": actions, "reward": rewards.ravel()}
    columns |= {"propensity": 0.5, "ratio": weights.ravel()}
    columns |= listed("target", target[states].T) | listed("q", values[steps, states].T)
    pd.DataFrame(columns).to_csv("visits.csv", index=False)
    common = {"step_per_trajectory": 3, "action": actions, "reward": rewards.ravel()}
    common["state_action_marginal_importance_weight"] = weights.ravel()
    common["evaluation_policy_action_dist"] = target[states]
    for name, peer, more in [
        ("pair-mis", marginal_estimators.StateActionMarginalIS, {"n_step_pdis": 0, "pscore": np.full(3 * ROWS, 0.5)}),
        ("drl", marginal_estimators.DoubleReinforcementLearning, {}),
    ]:
        value = peer().estimate_policy_value(**common, **more, state_action_value_prediction=values[steps, states])
        expected.append(("visits", name, "scope-rl", value))


for write in (slates, slots, catalogue, doses, visits):
    write()
pd.DataFrame(expected, columns=["log", "estimator", "peer", "value"]).to_csv("structured-expected.csv", index=False)
