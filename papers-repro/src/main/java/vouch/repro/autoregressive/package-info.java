/** Zhang and others (2021): autoregressive dynamics models. */
@NullMarked
package vouch.repro.autoregressive;

import org.jspecify.annotations.NullMarked;
