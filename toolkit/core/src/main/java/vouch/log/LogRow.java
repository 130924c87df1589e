package vouch.log;

/**
 * A place in a log.
 *
 * @param log the log
 * @param row the row's index in it
 */
public record LogRow(Log log, int row) {}
