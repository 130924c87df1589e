/** Safety tests: whether a log shows, with stated confidence, that a policy beats a baseline. */
@NullMarked
package vouch.safety;

import org.jspecify.annotations.NullMarked;
