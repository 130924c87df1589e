/** What the reproductions of the papers on dynamics models share. */
@NullMarked
package vouch.repro.models;

import org.jspecify.annotations.NullMarked;
