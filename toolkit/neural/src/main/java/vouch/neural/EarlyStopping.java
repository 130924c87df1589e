package vouch.neural;

import java.util.stream.DoubleStream;
import vouch.neural.internal.Frozen;
import vouch.neural.internal.Network;
import vouch.neural.internal.Parts;
import vouch.neural.internal.Step;

/** Keeps each member's best weights, judged on held-out rows, and tells when none has improved for a while. */
final class EarlyStopping {
    private final Network network;
    private final Network best;
    private final double[] errors;
    private final double[] stale;
    private final double leastGain;
    private final int patience;

    /** A member improves when its error falls by more than a share, {@code leastGain}. */
    EarlyStopping(Parts parts, Network network, double leastGain, int patience) {
        this.network = network;
        this.best = parts.target("best", network);
        this.errors = parts.numbers(
                "best errors",
                DoubleStream.generate(() -> Double.POSITIVE_INFINITY)
                        .limit(network.weights().size(0))
                        .toArray());
        this.stale = parts.numbers("stale reviews", 0);
        this.leastGain = leastGain;
        this.patience = patience;
    }

    /** Takes each member's present error, which is not negative. */
    void review(double[] now, Step step) {
        step.report("held-out error", DoubleStream.of(now).average().orElseThrow());
        stale[0]++;
        for (int member = 0; member < now.length; member++) {
            if (now[member] < (1 - leastGain) * errors[member]) {
                errors[member] = now[member];
                best.member(member).follow(network.fixed().member(member), 1);
                stale[0] = 0;
            }
        }
    }

    boolean isFinished() {
        return stale[0] >= patience;
    }

    Frozen best() {
        return best.freeze();
    }

    double[] errors() {
        return errors.clone();
    }
}
