/** Chen and others (2024): energy-based transition models. */
@NullMarked
package vouch.repro.etm;

import org.jspecify.annotations.NullMarked;
