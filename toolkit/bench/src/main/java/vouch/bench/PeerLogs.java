package vouch.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.environments.Environments;
import vouch.gymnasium.Locomotion;
import vouch.log.Log;
import vouch.log.State;
import vouch.policy.ActionDistribution;
import vouch.policy.Policies;
import vouch.simulation.Environment;

/** The logs on which Vouch and d3rlpy are compared. */
final class PeerLogs {
    static final long SEED = 1;

    private PeerLogs() {}

    static Environment environment(String task) {
        return task.equals("hopper") ? Locomotion.hopper().environment() : Environments.pendulum();
    }

    static Log log(String task) {
        return task.equals("hopper")
                ? Locomotion.hopper().log("medium", 100_000, SEED)
                : environment(task).rollouts(Policies.mixture(PeerLogs::swing, Policies.uniform(), 0.6), 200, SEED);
    }

    /** Pumps energy into the pendulum until it is nearly upright, and then balances it. */
    private static ActionDistribution swing(State state) {
        double angle = Math.atan2(state.number("sin"), state.number("cos"));
        double speed = state.number("angular_velocity");
        double surplus = speed * speed / 2 + 15 * (state.number("cos") - 1);
        double torque = state.number("cos") > 0.9 ? -10 * angle - 2 * speed : -surplus * speed;
        List<Range> ranges = state.actions().ranges();
        return ActionDistribution.truncatedGaussian(
                new double[] {ranges.get(0).nearest(torque)}, new double[] {0.3}, ranges);
    }

    /** Writes a log as the arrays that d3rlpy takes. */
    static void write(Log log, Path file) throws IOException {
        int[] terminals = new int[log.steps()];
        int[] timeouts = new int[log.steps()];
        for (int e = 0; e < log.episodes(); e++) {
            (log.isTruncated(e) ? timeouts : terminals)[log.end(e) - 1] = 1;
        }
        new ObjectMapper()
                .writeValue(
                        file.toFile(),
                        Map.of(
                                "observations",
                                        IntStream.range(0, log.steps())
                                                .mapToObj(row -> log.state(row).vector())
                                                .toList(),
                                "actions",
                                        IntStream.range(0, log.steps())
                                                .mapToObj(row -> log.action(row).values())
                                                .toList(),
                                "rewards",
                                        IntStream.range(0, log.steps())
                                                .mapToDouble(log::reward)
                                                .toArray(),
                                "terminals", terminals,
                                "timeouts", timeouts));
    }
}
