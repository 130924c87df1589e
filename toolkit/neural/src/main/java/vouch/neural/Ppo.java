package vouch.neural;

import java.util.stream.IntStream;
import vouch.neural.internal.Adam;
import vouch.neural.internal.Batch;
import vouch.neural.internal.Distribution;
import vouch.neural.internal.Tensor;

/**
 * Proximal policy optimisation: maximise the mean of min(ρA, clip(ρ) A), where ρ is the ratio of an action's new chance
 * to its old one.
 *
 * <p>Schulman, Wolski, Dhariwal, Radford and Klimov (2017), "Proximal Policy Optimization Algorithms".
 */
public final class Ppo extends OnPolicyLearner<Ppo> {
    private static final double LARGEST_NORM = 0.5;

    Ppo() {
        this(usual().with("actorLearningRate", 3e-4).with("clip", 0.2).with("entropyBonus", 0.0));
    }

    Ppo(Options options) {
        super("ppo", options, Ppo::new);
    }

    /** Sets how far from 1 the ratio may go before it stops paying, 0.2 by default. */
    public Ppo clip(double reach) {
        return withPositive("clip", reach);
    }

    /** Sets the weight of the policy's entropy in the objective, 0 by default. */
    public Ppo entropyBonus(double weight) {
        return withWeight("entropyBonus", weight);
    }

    @Override
    Improver improver(Actor actor) {
        Adam optimiser = actor.optimiser.withLargestNorm(LARGEST_NORM);
        return (round, step) -> {
            int size = round.transitions().size();
            Batch all = round.transitions().rows(IntStream.range(0, size).toArray());
            Tensor before = actor.at(all).logDensity(all.actions()).fixed();
            inMinibatches(size, step, rows -> {
                Batch batch = round.transitions().rows(rows);
                step.minimise(
                        "actor loss",
                        optimiser,
                        loss(
                                actor.at(batch),
                                batch.actions(),
                                before.rowsAt(rows),
                                round.advantages().rowsAt(rows)));
            });
        };
    }

    Tensor loss(Distribution choice, Tensor actions, Tensor logBefore, Tensor advantages) {
        Tensor gain = gain(choice.logDensity(actions).minus(logBefore).exp(), advantages, options.number("clip"));
        return gain.plus(choice.entropy().mean().times(options.number("entropyBonus")))
                .negated();
    }

    static Tensor gain(Tensor ratio, Tensor advantages, double clip) {
        return ratio.times(advantages)
                .min(ratio.clamp(1 - clip, 1 + clip).times(advantages))
                .mean();
    }
}
