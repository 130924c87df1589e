/** Da, Jenkins, Schwantes, Dotson and Wei (2024): ranking policies by their likeness to an expert. */
@NullMarked
package vouch.repro.popr;

import org.jspecify.annotations.NullMarked;
