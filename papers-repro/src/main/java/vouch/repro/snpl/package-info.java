/**
 * The experiments of "SNPL: Simultaneous Policy Learning and Evaluation for Safe Multi-Objective Policy Improvement".
 */
@NullMarked
package vouch.repro.snpl;

import org.jspecify.annotations.NullMarked;
