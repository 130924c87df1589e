/** Policies, and the distributions over actions that they give. */
@NullMarked
package vouch.policy;

import org.jspecify.annotations.NullMarked;
