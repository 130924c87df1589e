package vouch.method.internal;

import vouch.method.Justification;

/** What is proven of the built-in estimators. */
public enum Theorem implements Justification {
    IMPORTANCE_SAMPLING("importance-weighted returns are unbiased"),
    DOUBLY_ROBUST("the bias is the product of the errors of two models, each fitted on other episodes"),
    REWEIGHTED("its weights are unbiased under the stated assumption"),
    CONSISTENT("the bias vanishes faster than the standard error");

    private final String statement;

    Theorem(String statement) {
        this.statement = statement;
    }

    @Override
    public String statement() {
        return statement;
    }
}
