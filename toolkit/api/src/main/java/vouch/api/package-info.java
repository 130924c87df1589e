/** The fluent entry point, {@link vouch.api.Vouch}, and its results. */
@NullMarked
package vouch.api;

import org.jspecify.annotations.NullMarked;
