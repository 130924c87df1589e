/** The experiments of "High Confidence Policy Improvement". */
@NullMarked
package vouch.repro.hcpi;

import org.jspecify.annotations.NullMarked;
