package vouch.bounds;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongToDoubleFunction;
import vouch.internal.Parallel;

/**
 * Bets on non-negative values in rounds that grow geometrically. A round's stake θ is fixed before the round, and the
 * capital against the claim that the mean is at most m is Π (1 + θx) / (1 + θm).
 */
final class Gambler {
    private static final double GROWTH = 1.1;

    /** A round so far, with Σ ln(1 + θx) over it and all the rounds before. */
    private record Round(double stake, long size, double winnings) {}

    private final double target;
    private final Stakes stakes;
    private final List<Round> rounds = new ArrayList<>();
    private long seen;
    private long roundEnd;

    Gambler(double delta) {
        this.target = -Math.log(delta);
        this.stakes = new Stakes();
    }

    Gambler(Gambler other) {
        this.target = other.target;
        this.stakes = new Stakes(other.stakes);
        this.rounds.addAll(other.rounds);
        this.seen = other.seen;
        this.roundEnd = other.roundEnd;
    }

    /**
     * Bets on the values in order. Given how many were seen, {@code aim} says at what size the bound should be best.
     */
    void play(double[] values, LongToDoubleFunction aim) {
        int at = 0;
        while (at < values.length) {
            Parallel.checkInterrupt();
            if (seen == roundEnd) {
                rounds.add(new Round(
                        stakes.best(target / aim.applyAsDouble(seen)),
                        0,
                        rounds.isEmpty() ? 0 : rounds.get(rounds.size() - 1).winnings()));
                roundEnd = (long) Math.max(seen + 1.0, seen * GROWTH);
            }
            Round round = rounds.get(rounds.size() - 1);
            int count = (int) Math.min(values.length - at, roundEnd - seen);
            double winnings = round.winnings();
            for (int i = at; i < at + count; i++) {
                winnings += Stakes.winnings(round.stake(), values[i]);
                stakes.add(values[i]);
            }
            rounds.set(rounds.size() - 1, new Round(round.stake(), round.size() + count, winnings));
            at += count;
            seen += count;
        }
    }

    /** The largest mean refuted after any round. Ville's inequality covers the capital at all times at once. */
    double bound(double chance) {
        double bound = 0;
        for (int count = rounds.size(); count > 0; count--) {
            bound = largestRefuted(
                    rounds.subList(0, count), rounds.get(count - 1).winnings() + Math.log(chance), bound);
        }
        return bound;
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
        for (int i = 0; i < 200 && high - low > 1e-13 * high; i++) {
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
            cost += round.stake() == 0 ? 0 : round.size() * Math.log1p(round.stake() * mean);
        }
        return cost;
    }
}
