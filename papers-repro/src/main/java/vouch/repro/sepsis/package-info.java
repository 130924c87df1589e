/** Tang and Wiens (2021): model selection in a simulator of sepsis. */
@NullMarked
package vouch.repro.sepsis;

import org.jspecify.annotations.NullMarked;
