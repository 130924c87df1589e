/** Felicioni, Benigni and Ferrari Dacrema (2024): choosing an estimator by supervised learning. */
@NullMarked
package vouch.repro.auto;

import org.jspecify.annotations.NullMarked;
