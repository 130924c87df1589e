package vouch.neural;

import java.util.OptionalInt;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.internal.Check;
import vouch.method.Lesson;
import vouch.neural.internal.Adam;
import vouch.neural.internal.Batch;
import vouch.neural.internal.Distribution;
import vouch.neural.internal.Floats;
import vouch.neural.internal.Network;
import vouch.neural.internal.Step;
import vouch.neural.internal.Tensor;
import vouch.policy.Policy;

/**
 * Critic-regularised regression. The critic gives the return's distribution on 51 evenly spaced values, which span what
 * the logged rewards could add up to. The actor imitates with weights exp(A / β), up to 20, where A is the logged
 * action's value less the mean over four of the policy's own.
 *
 * <p>Wang and others (2020), "Critic Regularized Regression".
 */
public final class Crr extends ReplayLearner<Crr> {
    private static final int ATOMS = 51;
    private static final int SAMPLES = 4;
    private static final double LARGEST_WEIGHT = 20;

    Crr() {
        this(Options.of(50_000, 3e-4, Neural.mlp(256, 256))
                .with("temperature", 1.0)
                .with("binary", false)
                .with("targetEvery", 100));
    }

    private Crr(Options options) {
        super("crr", options, Crr::new, Takes.CONTINUOUS, Takes.LOGS);
    }

    /** Sets β, 1 by default. */
    public Crr temperature(double beta) {
        return withPositive("temperature", beta);
    }

    /** Imitates just the actions whose advantage is positive, all with the same weight. */
    public Crr binary() {
        return with("binary", true);
    }

    /** Sets the number of updates between copies to the target networks, 100 by default. */
    public Crr targetEvery(int updates) {
        return withCount("targetEvery", updates);
    }

    @Override
    Agent agent(Lesson lesson, Workshop shop) {
        Check.that(shop.discount() < 1, shop.discount(), "The discount for crr", "below 1");
        Range possible = ValueLimits.of(lesson.log().orElseThrow(), shop.discount(), OptionalInt.empty());
        double low = shop.rewardScale() * possible.low();
        double gap = possible.width() == 0 ? 1 : shop.rewardScale() * possible.width() / (ATOMS - 1);
        Tensor atoms = Tensor.of(
                Floats.of(IntStream.range(0, ATOMS)
                        .mapToDouble(i -> low + i * gap)
                        .toArray()),
                1,
                ATOMS);
        Actor actor = Actor.bounded(shop, 0.3);
        Network actorTarget = shop.parts().target("actor target", actor.network);
        Network critic = shop.critic("critic", shop.states() + shop.actions(), ATOMS, 1);
        Network criticTarget = shop.parts().target("critic target", critic);
        Adam criticOptimiser = shop.adam("critic", critic);
        return new Agent() {
            @Override
            public void learn(Batch batch, Step step) {
                Tensor logChances =
                        critic.apply(batch.states(), batch.actions()).logSoftmax();
                Tensor logged = mean(logChances.fixed());
                Distribution.Normal choice = actor.normal(batch.states());
                Tensor own = new Distribution.Normal(choice.mean().tiled(SAMPLES), choice.logDeviation())
                        .fixed()
                        .sample(step)
                        .clamp(-1, 1);
                Tensor usual = mean(critic.fixed()
                                .apply(batch.states().tiled(SAMPLES), own)
                                .logSoftmax())
                        .reshaped(SAMPLES, batch.size(), 1)
                        .mean(0);
                Tensor weights = options.flag("binary")
                        ? usual.minus(logged).isNegative()
                        : logged.minus(usual)
                                .times(1 / options.number("temperature"))
                                .exp()
                                .atMost(LARGEST_WEIGHT);

                step.report(Workshop.VALUE, logged.mean().number());
                step.minimise(
                        "critic loss",
                        criticOptimiser,
                        targets(batch, step).times(logChances).rowSums().mean().negated());
                step.minimise(
                        "actor loss",
                        actor.optimiser,
                        weights.times(choice.logDensity(batch.actions())).mean().negated());
                if (step.completes(options.count("targetEvery"))) {
                    actorTarget.follow(actor.network, 1);
                    criticTarget.follow(critic, 1);
                }
            }

            private Tensor mean(Tensor logChances) {
                return logChances.exp().times(atoms).rowSums();
            }

            /** The distribution of r + γZ, with each value's chance shared between the two nearest atoms. */
            private Tensor targets(Batch batch, Step step) {
                Tensor next =
                        actor.normal(actorTarget, batch.next()).sample(step).clamp(-1, 1);
                Tensor chances =
                        criticTarget.apply(batch.next(), next).logSoftmax().exp();
                Tensor places = batch.backUp(shop.discount(), atoms)
                        .plus(-low)
                        .times(1 / gap)
                        .clamp(0, ATOMS - 1);
                return chances.sharedAmongColumns(places);
            }

            @Override
            public Policy policy() {
                return actor.policy();
            }
        };
    }
}
