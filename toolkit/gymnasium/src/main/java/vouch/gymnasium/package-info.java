/** Gymnasium and MuJoCo in a child process, the files of Minari and D4RL, and regenerated locomotion logs. */
@NullMarked
package vouch.gymnasium;

import org.jspecify.annotations.NullMarked;
