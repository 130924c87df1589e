package vouch.neural;

import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.NoEvidenceException;
import vouch.core.Range;
import vouch.core.Seeds;
import vouch.internal.Moments;
import vouch.internal.Parallel;
import vouch.internal.Text;
import vouch.internal.Transitions;
import vouch.log.Log;
import vouch.method.Problem;
import vouch.neural.internal.Batch;
import vouch.neural.internal.Codec;
import vouch.neural.internal.Floats;
import vouch.neural.internal.Network;
import vouch.neural.internal.ReplayBuffer;
import vouch.neural.internal.Step;
import vouch.neural.internal.Tensor;
import vouch.policy.ActionDistribution;

/** A log with a policy's choices in its next states, from which FQE draws Bellman errors. */
final class BellmanLog {
    /** The curve of the share of next values that had to be held back. */
    static final String HELD = "held";

    /** A horizon beyond which the discount leaves less than this does not matter. */
    private static final double NEGLIGIBLE = 1e-3;

    private static final int WATCHED_STARTS = 500;

    final Codec codec;
    final Clock clock;
    final double offset;
    final double unit;

    /** The values that the rewards allow, with room for a network's error. */
    final Range plausible;

    /** Next values are held within twice that room, so that a value which rests on the limit is not plausible. */
    private final Range limits;

    private final Problem problem;
    private final Log log;
    private final Transitions transitions;
    private final int[] rows;
    private final ReplayBuffer buffer;
    private final @Nullable ActionDistribution[] choices;

    BellmanLog(Problem problem) {
        this.problem = problem;
        this.log = problem.log();
        this.transitions = new Transitions(problem);
        this.codec = Codec.of(log, log.actions());
        double discount = problem.discount();
        int horizon = problem.horizon().orElse(0);
        this.clock = new Clock(
                transitions.timed
                        ? problem.horizon().orElse(log.longestEpisode())
                        : Math.pow(discount, horizon) > NEGLIGIBLE ? horizon : 0,
                discount);
        if (clock.horizon() == 0 && discount == 1 && log.truncatedEpisodes() == log.episodes()) {
            throw Transitions.endless();
        }
        this.rows = IntStream.range(0, log.steps())
                .filter(row -> transitions.next[row] != Transitions.UNSEEN)
                .toArray();
        if (rows.length == 0) {
            throw new NoEvidenceException(
                    "Every decision was cut off in an unknown state, so FQE has no transition to learn from.");
        }
        Moments returns = returnsToCome(log, discount);
        double spread = returns.count() < 2 ? 0 : Math.sqrt(returns.variance());
        this.offset = returns.mean();
        this.unit = spread > 0 ? spread : offset == 0 ? 1 : Math.abs(offset);
        Range possible = ValueLimits.of(log, discount, problem.horizon());
        double room = 0.05 * (possible.width() + unit);
        this.plausible = new Range(possible.low() - room, possible.high() + room);
        this.limits = new Range(possible.low() - 2 * room, possible.high() + 2 * room);
        this.buffer = new ReplayBuffer(codec, 1 / unit, rows.length).add(log, IntStream.of(rows), transitions.next);
        this.choices = new ActionDistribution[log.rows()];
        Parallel.forEach("Asking the policy", rows.length, problem.settings().threads(), i -> {
            int next = transitions.next[rows[i]];
            if (next >= 0) {
                choices[next] = problem.distribution(next);
            }
        });
    }

    private static Moments returnsToCome(Log log, double discount) {
        Moments returns = new Moments();
        for (int e = 0; e < log.episodes(); e++) {
            double total = 0;
            for (int row = log.end(e) - 1; row >= log.start(e); row--) {
                total = log.reward(row) + discount * total;
                returns.add(total);
            }
        }
        return returns;
    }

    int inputs() {
        return codec.stateWidth() + clock.width() + (codec.isDiscrete() ? 0 : codec.actionWidth());
    }

    int outputs() {
        return codec.isDiscrete() ? codec.actionWidth() : 1;
    }

    /** The most steps over which a reward may have to be carried back. */
    int reach() {
        return clock.horizon() > 0
                ? clock.horizon()
                : log.truncatedEpisodes() > 0 && problem.discount() < 1 ? Integer.MAX_VALUE : log.longestEpisode();
    }

    List<String> warnings() {
        int dropped = log.steps() - rows.length;
        return dropped <= 0.01 * log.steps()
                ? List.of()
                : List.of("FQE left out " + Text.count(dropped, "decision")
                        + " cut off in an unknown state, so episodes look "
                        + "likelier to end than they are. Log the state in which each was cut off.");
    }

    /**
     * Q(s, a) − r − γ V(s′) on random rows, in units of {@link #unit}. Unless the step is part of the state, a
     * transition could have happened at any step, and is given a random one.
     */
    Tensor errors(Network online, Network target, int size, Step step) {
        int[] drawn = step.indices(size, rows.length);
        Batch batch = buffer.rows(drawn);
        int[] times = transitions.timed
                ? IntStream.of(drawn).map(i -> log.step(rows[i])).toArray()
                : clock.horizon() > 0 ? step.indices(size, clock.horizon()) : new int[size];
        List<float[]> nextActions = IntStream.of(drawn)
                .map(i -> transitions.next[rows[i]])
                .mapToObj(next -> next < 0
                        ? new float[codec.actionWidth()]
                        : encoded(Objects.requireNonNull(choices[next]), step.random()))
                .toList();
        int[] later = IntStream.of(times).map(time -> time + 1).toArray();
        Tensor future = values(target, batch.next(), later, Tensor.rows(nextActions))
                .times(column(later, time -> clock.hasRunOut(time) ? 0 : 1));
        Tensor held = future.clamp(limits.low() / unit, limits.high() / unit);
        Tensor moved = future.minus(held).abs().negated().isNegative();
        step.report(HELD, moved.times(batch.alive()).mean().number());
        return values(online, batch.states(), times, batch.actions()).minus(batch.backUp(problem.discount(), held));
    }

    /** The policy's value from some of the first states, by the same draws every time. */
    double startValue(Network network) {
        int[] starts = IntStream.range(0, Math.min(WATCHED_STARTS, log.episodes()))
                .map(i -> log.start((int) ((long) i * log.episodes() / Math.min(WATCHED_STARTS, log.episodes()))))
                .toArray();
        RandomGenerator random = Seeds.random(problem.settings().seed(), "starts", 0);
        Tensor states = Tensor.rows(IntStream.of(starts)
                .mapToObj(row -> codec.state(log.state(row)))
                .toList());
        Tensor actions = Tensor.rows(IntStream.of(starts)
                .mapToObj(row -> encoded(problem.distribution(row), random))
                .toList());
        return unit
                * values(network, states, new int[starts.length], actions)
                        .mean()
                        .number();
    }

    /** The chances of discrete actions, or one draw of a continuous one. */
    private float[] encoded(ActionDistribution choice, RandomGenerator random) {
        return codec.isDiscrete() ? Floats.of(choice.probabilities()) : codec.action(choice.sample(random));
    }

    private Tensor values(Network network, Tensor states, int[] times, Tensor actions) {
        Tensor timed = clock.width() == 0
                ? states
                : states.beside(
                        Tensor.rows(IntStream.of(times).mapToObj(clock::inputs).toList()));
        Tensor outputs =
                codec.isDiscrete() ? network.apply(timed).times(actions).rowSums() : network.apply(timed, actions);
        return outputs.plus(column(times, time -> offset / unit * clock.massLeft(time)));
    }

    private static Tensor column(int[] times, IntToDoubleFunction value) {
        return Tensor.of(Floats.of(IntStream.of(times).mapToDouble(value).toArray()), times.length, 1);
    }
}
