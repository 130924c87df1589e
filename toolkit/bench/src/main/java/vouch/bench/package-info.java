/** Benchmarks, run by {@code ./vouch bench}. Nothing here is public API. */
@NullMarked
package vouch.bench;

import org.jspecify.annotations.NullMarked;
