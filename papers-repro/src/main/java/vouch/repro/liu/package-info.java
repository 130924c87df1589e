/** Liu (2024), "Towards Practical Offline Reinforcement Learning". */
@NullMarked
package vouch.repro.liu;

import org.jspecify.annotations.NullMarked;
