/** The thin layer over libtorch. It is not public API. */
@NullMarked
package vouch.neural.internal;

import org.jspecify.annotations.NullMarked;
