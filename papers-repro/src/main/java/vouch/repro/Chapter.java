package vouch.repro;

import java.util.function.Consumer;

/**
 * A part of a thesis that can be run alone.
 *
 * @param topic what follows the thesis's name in that of its notebook
 */
public record Chapter(String topic, int firstClaim, int lastClaim, Consumer<Study> experiments) {}
