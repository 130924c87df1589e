/** The experiments of "CSPI-MT: Calibrated Safe Policy Improvement with Multiple Testing for Threshold Policies". */
@NullMarked
package vouch.repro.cspi;

import org.jspecify.annotations.NullMarked;
