/** Public data sets, obtained on demand and verified, and the sample logs that come with Vouch. */
@NullMarked
package vouch.datasets;

import org.jspecify.annotations.NullMarked;
