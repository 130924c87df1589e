/** Hanna (2019), "Data Efficient Reinforcement Learning with Off-policy and Simulated Data". */
@NullMarked
package vouch.repro.hanna;

import org.jspecify.annotations.NullMarked;
