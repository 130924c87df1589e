package vouch.simulation;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import vouch.internal.Check;
import vouch.internal.Text;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.StateSpace;

/** A {@link TransitionModel} as an environment. Immutable: each setting returns a changed copy. */
public final class ModelEnvironment implements VectorEnvironment {
    private final TransitionModel model;
    private final Log log;
    private int timeLimit;
    private double discount;
    private boolean anywhere;
    private Predicate<TransitionModel.Outcome> ends = TransitionModel.Outcome::terminated;

    /** Without a horizon in the log, episodes run as long as its longest. */
    ModelEnvironment(TransitionModel model, Log log) {
        this.model = model;
        this.log = log;
        this.timeLimit = log.horizon().orElse(log.longestEpisode());
        this.discount = log.discount();
    }

    private ModelEnvironment with(Consumer<ModelEnvironment> change) {
        ModelEnvironment copy = new ModelEnvironment(model, log);
        copy.timeLimit = timeLimit;
        copy.discount = discount;
        copy.anywhere = anywhere;
        copy.ends = ends;
        change.accept(copy);
        return copy;
    }

    /** Ends an episode on reaching a state that meets this rule, in place of the model's own judgement. */
    public ModelEnvironment terminatingWhen(Predicate<State> rule) {
        return with(copy -> copy.ends = outcome -> rule.test(outcome.next()));
    }

    /** Starts episodes at any of the log's decisions, not only at its first ones. */
    public ModelEnvironment startingAnywhere() {
        return with(copy -> copy.anywhere = true);
    }

    /** Sets the horizon. */
    public ModelEnvironment withTimeLimit(int steps) {
        return with(copy -> copy.timeLimit = Check.atLeast(1, steps, "The time limit"));
    }

    /** Sets the discount. */
    public ModelEnvironment withDiscount(double gamma) {
        return with(copy -> copy.discount = Check.fraction(gamma, "The discount gamma"));
    }

    /** The model. */
    public TransitionModel model() {
        return model;
    }

    @Override
    public Simulations startAll(List<RandomGenerator> randoms) {
        State[] states = randoms.stream()
                .map(random ->
                        log.state(anywhere ? random.nextInt(log.steps()) : log.start(random.nextInt(log.episodes()))))
                .toArray(State[]::new);
        boolean[] ended = new boolean[states.length];
        return new Simulations() {
            @Override
            public State state(int episode) {
                return states[episode];
            }

            @Override
            public boolean isTerminated(int episode) {
                return ended[episode];
            }

            @Override
            public double[] step(int[] episodes, List<Action> actions) {
                List<TransitionModel.Outcome> outcomes = model.sample(
                        IntStream.of(episodes).mapToObj(e -> states[e]).toList(),
                        actions,
                        IntStream.of(episodes).mapToObj(randoms::get).toList());
                Check.that(
                        outcomes.size() == episodes.length,
                        outcomes.size(),
                        "The number of the model's outcomes",
                        "one for each state");
                for (int i = 0; i < episodes.length; i++) {
                    states[episodes[i]] = outcomes.get(i).next();
                    ended[episodes[i]] = ends.test(outcomes.get(i));
                }
                return outcomes.stream()
                        .mapToDouble(TransitionModel.Outcome::reward)
                        .toArray();
            }
        };
    }

    @Override
    public String name() {
        return model.name() + " model of " + log.source();
    }

    @Override
    public StateSpace states() {
        return log.states();
    }

    @Override
    public ActionSpace actions() {
        return log.actions();
    }

    @Override
    public int timeLimit() {
        return timeLimit;
    }

    @Override
    public double discount() {
        return discount;
    }

    @Override
    public String toString() {
        return name() + ": horizon " + timeLimit + ", discount " + Text.exact(discount);
    }
}
