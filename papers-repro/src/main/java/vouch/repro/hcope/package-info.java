/** The experiments of "High Confidence Off-Policy Evaluation". */
@NullMarked
package vouch.repro.hcope;

import org.jspecify.annotations.NullMarked;
