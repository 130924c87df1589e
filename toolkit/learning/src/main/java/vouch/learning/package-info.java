/** Learners that need no network. */
@NullMarked
package vouch.learning;

import org.jspecify.annotations.NullMarked;
