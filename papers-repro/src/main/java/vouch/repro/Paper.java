package vouch.repro;

/** The experiments of one paper. A new paper implements this and joins {@link Reproduction#PAPERS}. */
public interface Paper {
    /** Its name on the command line. */
    String name();

    /** Its authors, title and venue. */
    String citation();

    /** Runs its experiments, and records their figures and claims. */
    void run(Study study);
}
