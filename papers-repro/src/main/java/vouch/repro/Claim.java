package vouch.repro;

/**
 * What a paper says, and how it will be judged. It is written down before anything is measured.
 *
 * @param id its number among the paper's claims
 * @param source the figure, table or section
 * @param reported the paper's numbers
 * @param criterion what the measurements must show
 * @param deviations how this test differs from the paper's
 */
public record Claim(int id, String source, String statement, String reported, String criterion, String deviations) {}
