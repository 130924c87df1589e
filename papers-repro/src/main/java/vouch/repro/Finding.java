package vouch.repro;

import java.util.List;
import java.util.stream.Stream;
import vouch.core.VouchException;

/** What the trials say of a criterion. With the claim's basis it gives the verdict. */
public enum Finding {
    /** The reported effect is there. */
    SHOWN(""),
    /** The intervals exclude the reported effect, so the trials were enough to have seen it. */
    REFUTED("The effect does not appear here, but the task is a substitute."),
    /** The intervals allow the effect and its absence. */
    UNSETTLED("The trials do not settle it."),
    /** A criterion without a measure of error is not met. */
    UNMET("The criterion is not met here. It has no measure of error, so that does not refute the paper."),
    /** The policies that were compared do not work. */
    VACUOUS("What the claim favours earns less than the floor, so the comparison is no evidence."),
    /** A number is not finite. */
    DIVERGED("A run diverged, so nothing is concluded.");

    private static final double ALPHA = 0.05;

    /** What an inconclusive verdict's diagnosis begins with. */
    final String reason;

    Finding(String reason) {
        this.reason = reason;
    }

    /**
     * For a claim that needs every lead. Each must then hold at 95% by itself, which keeps the error of the whole at
     * that rate. One lead is enough to refute, so there the leads share the rate.
     */
    public static Finding all(List<Lead> leads) {
        return atLeast(leads.size(), leads);
    }

    /** For a claim about most cases: more than half of the leads. */
    public static Finding most(List<Lead> leads) {
        return atLeast(leads.size() / 2 + 1, leads);
    }

    /** Each side's rate is divided by the number of leads that could err in its favour while it is false. */
    private static Finding atLeast(int needed, List<Lead> leads) {
        if (leads.isEmpty()) {
            throw new VouchException("A criterion with no leads would hold whatever was measured. Give at least one.");
        }
        if (leads.stream().anyMatch(lead -> lead.interval(ALPHA).isEmpty())) {
            return DIVERGED;
        }
        int fatal = leads.size() - needed + 1;
        if (leads.stream()
                        .filter(lead ->
                                lead.interval(ALPHA / fatal).orElseThrow().low() > 0)
                        .count()
                >= needed) {
            return SHOWN;
        }
        return leads.stream()
                                .filter(lead -> lead.interval(ALPHA / needed)
                                                .orElseThrow()
                                                .high()
                                        < 0)
                                .count()
                        >= fatal
                ? REFUTED
                : UNSETTLED;
    }

    /** The finding of a claim in two parts. */
    public Finding and(Finding other) {
        return Stream.of(DIVERGED, VACUOUS, REFUTED, UNMET, UNSETTLED)
                .filter(each -> each == this || each == other)
                .findFirst()
                .orElse(SHOWN);
    }

    /** For a criterion without a measure of error, which can hold but cannot refute. */
    public static Finding met(boolean met) {
        return met ? SHOWN : UNMET;
    }

    Verdict on(Claim.Basis basis) {
        if (this == SHOWN) {
            return Verdict.REPRODUCED;
        }
        return this == REFUTED && basis == Claim.Basis.PAPER_TASK ? Verdict.NOT_REPRODUCED : Verdict.INCONCLUSIVE;
    }
}
