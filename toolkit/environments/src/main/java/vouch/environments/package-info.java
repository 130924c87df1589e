/** Benchmark environments, with exact values where they exist. */
@NullMarked
package vouch.environments;

import org.jspecify.annotations.NullMarked;
