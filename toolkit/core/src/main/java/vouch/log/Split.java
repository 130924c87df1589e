package vouch.log;

/**
 * Two logs that share no episode.
 *
 * @param first the share that was asked for
 * @param rest all the other episodes
 */
public record Split(Log first, Log rest) {}
