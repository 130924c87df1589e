/** Yu and others (2020): model-based offline policy optimisation. */
@NullMarked
package vouch.repro.mopo;

import org.jspecify.annotations.NullMarked;
