package vouch.simulation;

import java.util.List;
import java.util.random.RandomGenerator;
import vouch.log.Action;
import vouch.log.State;

/** An environment in which one call steps many episodes for less than a call for each would cost. */
public interface VectorEnvironment extends Environment {
    /** Starts an episode for each generator, from which it draws all its randomness. */
    Simulations startAll(List<RandomGenerator> randoms);

    @Override
    default Simulation start(RandomGenerator random) {
        Simulations one = startAll(List.of(random));
        return new Simulation() {
            @Override
            public State state() {
                return one.state(0);
            }

            @Override
            public double step(Action action) {
                return one.step(new int[] {0}, List.of(action))[0];
            }

            @Override
            public boolean isTerminated() {
                return one.isTerminated(0);
            }

            @Override
            public boolean isCutOff() {
                return one.isCutOff(0);
            }
        };
    }
}
