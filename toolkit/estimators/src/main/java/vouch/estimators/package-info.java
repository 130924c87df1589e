/** Off-policy estimators, and the reward, value and behaviour models that they use. */
@NullMarked
package vouch.estimators;

import org.jspecify.annotations.NullMarked;
