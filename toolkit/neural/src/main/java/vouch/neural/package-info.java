/** Deep learners, neural FQE and dynamics models. {@link vouch.neural.Neural} makes them all. */
@NullMarked
package vouch.neural;

import org.jspecify.annotations.NullMarked;
