/** Confidence bounds on a mean. */
@NullMarked
package vouch.bounds;

import org.jspecify.annotations.NullMarked;
