/** The small interfaces through which estimators, models, safety tests and selectors meet. */
@NullMarked
package vouch.method;

import org.jspecify.annotations.NullMarked;
