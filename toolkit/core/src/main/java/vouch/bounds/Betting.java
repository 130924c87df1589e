package vouch.bounds;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import vouch.internal.Moments;
import vouch.internal.Parallel;

/**
 * See {@link Bounds#betting()}.
 *
 * <p>Values are taken in rounds that grow geometrically. Each round's stake θ is the one that would give the highest
 * bound if the whole sample looked like the values of the earlier rounds.
 */
final class Betting extends BuiltInBound {
    private static final double GROWTH = 1.1;

    /** The stakes tried, as powers of two, in units of one over the mean so far. */
    private static final double LEAST_POWER = -24;

    private static final double GREATEST_POWER = 5;

    Betting() {
        super("betting", Needs.NEAR_END);
    }

    private record Round(double stake, int size) {}

    @Override
    double compute(Sample sample, double delta) {
        double[] values = sample.shuffledExcess();
        double target = -Math.log(delta);
        History history = new History();
        List<Round> rounds = new ArrayList<>();
        double winnings = 0;
        double bound = 0;
        for (int from = 0; from < values.length; ) {
            Parallel.checkInterrupt();
            int to = (int) Math.min(values.length, Math.max(from + 1, from * GROWTH));
            double stake = history.bestStake(target / values.length);
            for (int i = from; i < to; i++) {
                winnings += logOnePlus(stake, values[i]);
                history.add(values[i]);
            }
            rounds.add(new Round(stake, to - from));
            // Ville's inequality covers the capital at all times at once, so the best round's bound stands.
            bound = largestRefuted(rounds, winnings - target, bound);
            from = to;
        }
        return sample.possible().low() + bound;
    }

    /** ln(1 + θx), erring low where the product overflows. */
    private static double logOnePlus(double stake, double value) {
        return Math.log1p(Math.min(Double.MAX_VALUE, stake * value));
    }

    /** The largest m, or else {@code known}, at which Σ ln(1 + θm) stays within the surplus. */
    private static double largestRefuted(List<Round> rounds, double surplus, double known) {
        if (cost(rounds, known) >= surplus) {
            return known;
        }
        double low = known;
        double high = Math.max(
                known, 1 / rounds.stream().mapToDouble(Round::stake).max().orElseThrow());
        while (cost(rounds, high) < surplus) {
            low = high;
            high *= 2;
        }
        while (high - low > 1e-13 * high) {
            double middle = low + (high - low) / 2;
            if (cost(rounds, middle) <= surplus) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private static double cost(List<Round> rounds, double mean) {
        double cost = 0;
        for (Round round : rounds) {
            cost += round.size() * Math.log1p(round.stake() * mean);
        }
        return cost;
    }

    /** The values seen so far, in bins half an octave wide. Binning affects only the stakes, never the validity. */
    private static final class History {
        private final Map<Integer, Moments> bins = new TreeMap<>();
        private final Moments all = new Moments();

        void add(double value) {
            all.add(value);
            if (value > 0) {
                bins.computeIfAbsent((int) (Double.doubleToLongBits(value) >>> 51), bin -> new Moments())
                        .add(value);
            }
        }

        /** Searches whole powers of two, then finer steps around the best. */
        double bestStake(double targetPerValue) {
            if (all.mean() < Double.MIN_NORMAL * 0x1p8) {
                return 0;
            }
            double best = LEAST_POWER;
            double highest = Double.NEGATIVE_INFINITY;
            double from = LEAST_POWER;
            double to = GREATEST_POWER;
            for (double step : new double[] {2, 0.25}) {
                for (double power = from; power <= to; power += step) {
                    double predicted = predict(Math.pow(2, power) / all.mean(), targetPerValue);
                    if (predicted > highest) {
                        highest = predicted;
                        best = power;
                    }
                }
                from = best - 1.75;
                to = Math.min(GREATEST_POWER, best + 1.75);
            }
            return Math.pow(2, best) / all.mean();
        }

        /** The bound under one constant stake. An imagined zero tempers the stakes while little has been seen. */
        private double predict(double stake, double targetPerValue) {
            double winnings = 0;
            for (Moments bin : bins.values()) {
                winnings += bin.count() * logOnePlus(stake, bin.mean());
            }
            return Math.expm1(winnings / (all.count() + 1) - targetPerValue) / stake;
        }
    }
}
