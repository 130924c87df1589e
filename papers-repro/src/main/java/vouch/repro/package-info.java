/**
 * What every reproduction shares: scales, cached trials and the ledger of claims. Only {@link vouch.repro.Reproduction}
 * is public API.
 */
@NullMarked
package vouch.repro;

import org.jspecify.annotations.NullMarked;
