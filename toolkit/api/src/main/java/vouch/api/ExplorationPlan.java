package vouch.api;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Grid;
import vouch.api.internal.display.View;
import vouch.core.Guarantee;
import vouch.core.Text;
import vouch.core.internal.Check;
import vouch.core.internal.Internal;
import vouch.method.Problem;
import vouch.policy.Policy;
import vouch.safety.Baseline;
import vouch.safety.internal.ExplorationForecast;

/**
 * How much a running policy should explore, and for how many rows, so that the next log decides a comparison. It is a
 * forecast from a pilot log, and carries no guarantee. Immutable.
 */
public final class ExplorationPlan extends Result {

    private static final double[] SHOWN = {0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1};
    private static final int STEPS = 100;

    private final Problem pilot;
    private final Policy baseline;
    private final Policy running;
    private final double power;
    private final OptionalDouble detected;
    private final ExplorationForecast forecast;

    ExplorationPlan(Problem pilot, Policy baseline, Policy running, double power, OptionalDouble detected) {
        super(
                pilot.provenance(new TreeMap<>(Map.of(
                        "policy", pilot.policy().name(), "baseline", baseline.name(), "running", running.name()))),
                pilot.outline().notes());
        this.pilot = pilot;
        this.baseline = baseline;
        this.running = running;
        this.power =
                Check.that(power >= 0.5 && power < 1, power, "The probability of a decision", "from 0.5 to below 1");
        this.detected = detected;
        this.forecast = new ExplorationForecast(pilot, baseline, running);
    }

    /** The plan if this policy makes the next log. By default the baseline does. */
    public ExplorationPlan running(Policy policy) {
        return new ExplorationPlan(pilot, baseline, policy, power, detected);
    }

    /** The plan for a true gain of this size, in place of the pilot's estimate, which may be luck. */
    public ExplorationPlan detecting(double gain) {
        return new ExplorationPlan(
                pilot, baseline, running, power, OptionalDouble.of(Check.positive(gain, "The gain to detect")));
    }

    private double gain() {
        return detected.orElse(Math.abs(forecast.gain()));
    }

    /** The rows needed if a uniformly random action is taken with this probability; infinite if there is no gain. */
    public double rowsWith(double exploration) {
        return forecast.rows(exploration, gain(), power);
    }

    /** The least exploration, in whole percent, with which so many rows are enough; empty if none is. */
    public OptionalDouble explorationFor(long rows) {
        return IntStream.rangeClosed(1, STEPS)
                .mapToDouble(step -> (double) step / STEPS)
                .filter(exploration -> rowsWith(exploration) <= rows)
                .findFirst();
    }

    private String title() {
        return "Plan for " + pilot.policy().name() + " against " + Baseline.of(baseline);
    }

    private OptionalDouble finite(double number) {
        return Double.isFinite(number) ? OptionalDouble.of(number) : OptionalDouble.empty();
    }

    @Override
    @Internal
    public List<View> views() {
        Grid grid = new Grid("exploration", "rows needed", "forgone on each row", "forgone in all");
        for (double exploration : SHOWN) {
            double rows = rowsWith(exploration);
            grid.add(
                    exploration,
                    finite(rows),
                    forecast.forgone(exploration),
                    finite(rows * forecast.forgone(exploration)));
        }
        String lead = gain() == 0
                ? "The pilot shows no gain. Name the size that matters with detecting(gain), or --detect."
                : "If " + Baseline.of(running) + " runs and explores in 10% of its decisions, about "
                        + Text.count((long) rowsWith(0.1), "row") + " decide a gain of " + Text.number(gain())
                        + " with a probability of " + Text.percent(power) + ".";
        List<String> facts = List.of(
                "What is forgone is the reward that exploring gives up, against the running policy alone.",
                "This is a forecast for the self-normalised estimate, without a guarantee. Fix the number of rows "
                        + "beforehand, or use a monitor.");
        return List.of(new View(
                title(),
                lead,
                grid,
                this::drawing,
                facts,
                List.of(),
                pilot.diagnostics().warnings()));
    }

    @Override
    Map<String, @Nullable Object> json() {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("power", power);
        json.put("gain", gain());
        json.put(
                "plans",
                DoubleStream.of(SHOWN)
                        .mapToObj(each -> new TreeMap<>(
                                Map.of("exploration", each, "rows", rowsWith(each), "forgone", forecast.forgone(each))))
                        .toList());
        json.put("guarantee", Guarantee.NONE);
        return json;
    }

    @Override
    Drawing drawing() {
        double[] explorations = DoubleStream.of(SHOWN)
                .filter(each -> Double.isFinite(rowsWith(each)))
                .toArray();
        Figure figure = Figure.of(title(), "probability of a random action", "rows needed");
        return (explorations.length == 0
                        ? figure.reference("no gain", new double[] {0, 1}, new double[2])
                        : figure.curve(
                                        "forecast",
                                        explorations,
                                        DoubleStream.of(explorations)
                                                .map(this::rowsWith)
                                                .toArray())
                                .logX()
                                .logY())
                .drawing();
    }
}
