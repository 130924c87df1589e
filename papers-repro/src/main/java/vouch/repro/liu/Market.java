package vouch.repro.liu;

import java.util.List;
import java.util.stream.IntStream;
import vouch.environments.Environments;
import vouch.environments.ExogenousTask;
import vouch.estimators.Models;
import vouch.learning.Learners;
import vouch.log.State;
import vouch.method.Learner;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.repro.Study;

/** The two simulated tasks of chapter 5, with their loggers. */
enum Market {
    EXECUTION("order execution", 1, 0),
    INVENTORY("inventory", 0.1, -10_000);

    final String title;
    private final double rewardScale;
    private final double floor;

    Market(String title, double rewardScale, double floor) {
        this.title = title;
        this.rewardScale = rewardScale;
        this.floor = floor;
    }

    ExogenousTask task(double impact, long seed) {
        return this == EXECUTION ? Environments.orderExecution(impact, seed) : Environments.inventory(impact);
    }

    Trainers trainers(Study study, double impact, long seed) {
        return new Trainers(study, task(impact, seed), 1, rewardScale, seed);
    }

    Policy random() {
        return Policies.withProbabilities(state -> {
            if (this == EXECUTION) {
                return new double[] {0.75, 0.05, 0.05, 0.05, 0.05, 0.05};
            }
            double[] probabilities = new double[state.actions().size()];
            IntStream.rangeClosed(-3, 3).forEach(change -> probabilities[order(state, change)] += 1.0 / 7);
            return probabilities;
        });
    }

    Policy constant() {
        return Policies.choosing(state -> this == EXECUTION ? 0 : order(state, 0));
    }

    private static int order(State state, int change) {
        return Math.max(0, Math.min(10, (int) state.number("demand") + change));
    }

    /** Its cells leave the time out, and take the latest price to the nearest tenth. */
    Learner mbsQi(double threshold) {
        return Learners.mbsQi(threshold, floor)
                .model(Models.linear(1))
                .cells(state -> this == EXECUTION
                        ? List.of(Math.rint(10 * state.number("price")), state.number("shares"))
                        : List.of(state.number("demand"), state.number("stock")));
    }
}
