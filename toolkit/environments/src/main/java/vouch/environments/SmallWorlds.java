package vouch.environments;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import vouch.environments.Dynamics.Move;
import vouch.internal.Check;
import vouch.log.ActionSpace;
import vouch.log.State;
import vouch.log.StateSpace;

/** The small tabular benchmarks. {@link Environments} describes them. */
final class SmallWorlds {
    /** Click rates that give the values of the HCOPE paper. */
    static final double BETTER_AD = 0.004775;

    static final double WORSE_AD = 0.002875;

    private static final ActionSpace TWO = ActionSpace.discrete(2);

    private SmallWorlds() {}

    static TabularEnvironment gridworld(int side, int horizon) {
        int cells = side * Check.atLeast(2, side, "The side of the grid");
        ActionSpace actions = ActionSpace.labelled("up", "down", "left", "right");
        Dynamics dynamics = new Dynamics(
                startAtZero(cells),
                numbered(cells, actions),
                s -> s == cells - 1,
                (s, a) -> List.of(new Move(1, moved(s, side, actions.names().get(a)), -1)));
        return new TabularEnvironment("gridworld", dynamics, 1, horizon, false);
    }

    static TabularEnvironment maze() {
        ActionSpace actions = ActionSpace.labelled("right", "left", "down", "up");
        Map<Integer, Integer> rewards = Map.of(5, -10, 13, 1, 15, 10);
        Dynamics dynamics = new Dynamics(startAtZero(16), numbered(16, actions), s -> s == 15, (s, a) -> {
            int next = moved(s, 4, actions.names().get(a));
            return List.of(new Move(1, next, rewards.getOrDefault(next, -1)));
        });
        return new TabularEnvironment("maze", dynamics, 1, 100, false);
    }

    /** The cell that a move leads to. Walls block. */
    private static int moved(int cell, int side, String move) {
        return switch (move) {
            case "up" -> cell < side ? cell : cell - side;
            case "down" -> cell + side >= side * side ? cell : cell + side;
            case "left" -> cell % side == 0 ? cell : cell - 1;
            default -> cell % side == side - 1 ? cell : cell + 1;
        };
    }

    static TabularEnvironment modelFail() {
        State blind = numbered(1, TWO).apply(0);
        Dynamics dynamics = new Dynamics(
                startAtZero(3),
                s -> blind,
                s -> false,
                (s, a) -> List.of(s == 0 ? new Move(1, 1 + a, 0) : new Move(1, 0, s == 1 ? 1 : -1)));
        return new TabularEnvironment("modelfail", dynamics, 1, 2, false);
    }

    static TabularEnvironment modelWin() {
        Dynamics dynamics = new Dynamics(startAtZero(3), numbered(3, TWO), s -> false, (s, a) -> {
            double win = a == 0 ? 0.4 : 0.6;
            return s == 0 ? List.of(new Move(win, 1, 1), new Move(1 - win, 2, -1)) : List.of(new Move(1, 0, 0));
        });
        return new TabularEnvironment("modelwin", dynamics, 1, 20, false);
    }

    static TabularEnvironment marketing() {
        Dynamics dynamics = new Dynamics(
                startAtZero(1), numbered(1, ActionSpace.labelled("better", "worse")), s -> false, (s, a) -> {
                    double rate = a == 0 ? BETTER_AD : WORSE_AD;
                    return List.of(new Move(rate, 0, 1), new Move(1 - rate, 0, 0));
                });
        return new TabularEnvironment("marketing", dynamics, 1, 20, false);
    }

    static IntFunction<State> numbered(int count, ActionSpace actions) {
        StateSpace space = StateSpace.discrete(count);
        return s -> State.of(space, actions, s, s);
    }

    private static double[] startAtZero(int states) {
        double[] start = new double[states];
        start[0] = 1;
        return start;
    }
}
