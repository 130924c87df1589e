/** Helpers shared by the modules. Nothing here is public API, and it may change in any release. */
@NullMarked
package vouch.internal;

import org.jspecify.annotations.NullMarked;
