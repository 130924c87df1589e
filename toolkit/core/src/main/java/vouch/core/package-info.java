/** What every part of Vouch shares: errors, ranges, guarantees, seeds and provenance. */
@NullMarked
package vouch.core;

import org.jspecify.annotations.NullMarked;
