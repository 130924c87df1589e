/** Environments, and logs rolled out in them. */
@NullMarked
package vouch.simulation;

import org.jspecify.annotations.NullMarked;
