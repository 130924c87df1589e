/** Choosing among candidate policies from a log alone. */
@NullMarked
package vouch.selection;

import org.jspecify.annotations.NullMarked;
