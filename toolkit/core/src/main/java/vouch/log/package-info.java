/** Logs of past decisions: their states and actions, and how they are read, recorded and split. */
@NullMarked
package vouch.log;

import org.jspecify.annotations.NullMarked;
