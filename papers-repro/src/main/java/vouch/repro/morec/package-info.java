/** Luo and others (2024): reward-consistent dynamics models. */
@NullMarked
package vouch.repro.morec;

import org.jspecify.annotations.NullMarked;
