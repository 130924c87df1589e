package vouch.selection;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.internal.Text;
import vouch.method.Estimate;

/** What a selector makes of one candidate. Candidates rank by the stage that they reached, then by value. */
public final class Score {
    static final Comparator<Score> BEST_FIRST = Comparator.comparingInt(
                    (Score score) -> score.value.isPresent() ? score.stage : 0)
            .thenComparingDouble(score -> score.value.orElse(0) + 0.0)
            .reversed();

    private final OptionalDouble value;
    private final int stage;
    private final @Nullable Estimate estimate;
    private final List<String> warnings;

    private Score(OptionalDouble value, int stage, @Nullable Estimate estimate, List<String> warnings) {
        this.value = value;
        this.stage = stage;
        this.estimate = estimate;
        this.warnings = List.copyOf(warnings);
    }

    /** A score. One that is not finite counts as none. */
    public static Score of(double value) {
        return Double.isFinite(value)
                ? new Score(OptionalDouble.of(value), 1, null, List.of())
                : none("Its score is " + value + ".");
    }

    /** No score, for this reason. The candidate ranks last. */
    public static Score none(String reason) {
        return new Score(OptionalDouble.empty(), 1, null, List.of(reason));
    }

    static Score from(Estimate estimate, OptionalDouble value) {
        return new Score(value, 1, estimate, estimate.warnings());
    }

    /** For a score whose estimate, and so whose interval, is of another policy than the candidate. */
    Score withoutEstimate() {
        return new Score(value, stage, null, warnings);
    }

    Score promoted(int stages) {
        return new Score(value, stage + stages, estimate, warnings);
    }

    Score withWarnings(List<String> more) {
        return new Score(
                value,
                stage,
                estimate,
                Stream.concat(warnings.stream(), more.stream()).distinct().toList());
    }

    /** The score, if there is one. */
    public OptionalDouble value() {
        return value;
    }

    /** The stage that gave the score, from 1. Scores of different stages are not comparable. */
    public int stage() {
        return stage;
    }

    /** The estimate behind the score, if it came from one. */
    public Optional<Estimate> estimate() {
        return Optional.ofNullable(estimate);
    }

    /** What undermines the score. */
    public List<String> warnings() {
        return warnings;
    }

    @Override
    public String toString() {
        return value.isPresent() ? Text.number(value.getAsDouble()) : "none";
    }
}
