/** More Robust Doubly Robust Off-policy Evaluation. */
@NullMarked
package vouch.repro.mrdr;

import org.jspecify.annotations.NullMarked;
