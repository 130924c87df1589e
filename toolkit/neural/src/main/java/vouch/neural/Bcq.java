package vouch.neural;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.core.Seeds;
import vouch.internal.Stored;
import vouch.method.Lesson;
import vouch.neural.internal.Adam;
import vouch.neural.internal.Batch;
import vouch.neural.internal.Distribution;
import vouch.neural.internal.Floats;
import vouch.neural.internal.Frozen;
import vouch.neural.internal.Network;
import vouch.neural.internal.Scorer;
import vouch.neural.internal.Step;
import vouch.neural.internal.Tensor;
import vouch.policy.Policy;

/**
 * Batch-constrained Q-learning. A variational autoencoder proposes actions like the logged ones, a second network
 * nudges each a little, and the critic picks the best. The policy uses 100 proposals whose random codes are drawn once,
 * and adds noise to have a density.
 *
 * <p>Fujimoto, Meger and Precup (2019), "Off-Policy Deep Reinforcement Learning without Exploration".
 */
public final class Bcq extends ReplayLearner<Bcq> {
    private static final int TRAINING_PROPOSALS = 10;
    private static final int ACTING_PROPOSALS = 100;
    private static final double CODE_LIMIT = 0.5;
    private static final double CAUTION = 0.75;

    Bcq() {
        this(Options.of(20_000, 1e-3, Neural.mlp(256, 256))
                .with("batchSize", 100)
                .with("perturbation", 0.05)
                .with("noise", 0.1));
    }

    private Bcq(Options options) {
        super("bcq", options, Bcq::new, Takes.CONTINUOUS, Takes.LOGS);
    }

    /** Sets the largest nudge as a share of half the action's range, 0.05 by default. */
    public Bcq perturbation(double limit) {
        return withWeight("perturbation", limit);
    }

    /** Sets the policy's deviation in the same units, 0.1 by default. Training ignores it. */
    public Bcq noise(double deviation) {
        return withPositive("noise", deviation);
    }

    private static Tensor nudged(Network nudger, double limit, Tensor states, Tensor actions) {
        return actions.plus(nudger.apply(states, actions).tanh().times(limit)).clamp(-1, 1);
    }

    @Override
    Agent agent(Lesson lesson, Workshop shop) {
        int code = 2 * shop.actions();
        double limit = options.number("perturbation");
        Network encoder = shop.actor("encoder", shop.states() + shop.actions(), 2 * code);
        Network decoder = shop.actor("decoder", shop.states() + code, shop.actions());
        Network nudger = shop.actor("actor", shop.states() + shop.actions(), shop.actions());
        Network nudgerTarget = shop.parts().target("actor target", nudger);
        Adam encoderOptimiser = shop.adam("encoder", encoder);
        Adam decoderOptimiser = shop.adam("decoder", decoder);
        Adam nudgerOptimiser = shop.actorAdam("actor", nudger);
        Critics critics = new Critics(shop);
        return new Agent() {
            @Override
            public void learn(Batch batch, Step step) {
                Tensor outputs = encoder.apply(batch.states(), batch.actions());
                Distribution.Normal codes = new Distribution.Normal(
                        outputs.columns(0, code), outputs.columns(code, code).clamp(-4, 15));
                Tensor error = decoder.apply(batch.states(), codes.sample(step))
                        .tanh()
                        .minus(batch.actions())
                        .squared()
                        .mean();
                Tensor zero = Tensor.filled(0, 1, code);
                Tensor divergence =
                        codes.divergenceTo(new Distribution.Normal(zero, zero)).mean();
                step.minimise(
                        "autoencoder loss",
                        List.of(encoderOptimiser, decoderOptimiser),
                        error.plus(divergence.times(0.5 / code)));

                Tensor next = batch.next().tiled(TRAINING_PROPOSALS);
                Tensor both = critics.target.apply(next, nudged(nudgerTarget, limit, next, proposals(next, step)));
                Tensor blend =
                        both.least(0).times(CAUTION).plus(both.greatest(0).times(1 - CAUTION));
                critics.regress(
                        step,
                        batch,
                        batch.backUp(
                                shop.discount(),
                                blend.reshaped(TRAINING_PROPOSALS, batch.size(), 1)
                                        .greatest(0)));

                Tensor own = nudged(nudger, limit, batch.states(), proposals(batch.states(), step));
                step.minimise(
                        "actor loss",
                        nudgerOptimiser,
                        critics.online
                                .fixed()
                                .member(0)
                                .apply(batch.states(), own)
                                .mean()
                                .negated());
                Critics.trail(nudgerTarget, nudger);
                critics.updateTargets();
            }

            private Tensor proposals(Tensor states, Step step) {
                return decoder.fixed()
                        .apply(states, step.noise(states.size(0), code).clamp(-CODE_LIMIT, CODE_LIMIT))
                        .tanh();
            }

            @Override
            public Policy policy() {
                RandomGenerator random = Seeds.random(lesson.seed(), "codes", 0);
                double[] codes = DoubleStream.generate(random::nextGaussian)
                        .limit((long) ACTING_PROPOSALS * code)
                        .map(new Range(-CODE_LIMIT, CODE_LIMIT)::nearest)
                        .toArray();
                return shop.policy(
                        NeuralPolicy.Head.TRUNCATED,
                        new Chooser(
                                decoder.freeze(),
                                nudger.freeze(),
                                critics.online.member(0).freeze(),
                                codes,
                                limit),
                        DoubleStream.generate(() -> options.number("noise"))
                                .limit(shop.actions())
                                .toArray());
            }
        };
    }

    /** Picks the best proposal, and gives it as the number whose tanh it is. */
    static final class Chooser implements Scorer {
        private final Frozen decoder;
        private final Frozen nudger;
        private final Frozen critic;
        private final double[] codes;
        private final double limit;

        private Chooser(Frozen decoder, Frozen nudger, Frozen critic, double[] codes, double limit) {
            this.decoder = decoder;
            this.nudger = nudger;
            this.critic = critic;
            this.codes = codes;
            this.limit = limit;
        }

        @Override
        public double[] apply(float[] state) {
            return decoder.use(decode -> nudger.use(nudge -> critic.use(judge -> {
                Tensor states = Tensor.of(state, 1, state.length).tiled(ACTING_PROPOSALS);
                Tensor proposals = decode.apply(
                                states, Tensor.of(Floats.of(codes), ACTING_PROPOSALS, codes.length / ACTING_PROPOSALS))
                        .tanh();
                Tensor actions = nudged(nudge, limit, states, proposals);
                float[] values = judge.apply(states, actions).floats();
                int best = IntStream.range(0, values.length)
                        .reduce((a, b) -> values[b] > values[a] ? b : a)
                        .orElseThrow();
                return DoubleStream.of(actions.member(best).doubles())
                        .map(unit -> 0.5 * (Math.log1p(unit) - Math.log1p(-unit)))
                        .toArray();
            })));
        }

        @Override
        public Stored stored() {
            return Stored.of("best candidate")
                    .with("decoder", decoder.stored())
                    .with("nudger", nudger.stored())
                    .with("critic", critic.stored())
                    .with("codes", codes)
                    .with("limit", limit);
        }

        static Chooser restore(Stored stored) {
            return new Chooser(
                    Frozen.restore(stored.child("decoder")),
                    Frozen.restore(stored.child("nudger")),
                    Frozen.restore(stored.child("critic")),
                    stored.doubles("codes"),
                    stored.number("limit"));
        }
    }
}
