package vouch.repro;

import java.util.List;

/** The experiments of one paper. A new paper implements this and joins {@link Reproduction#PAPERS}. */
public interface Paper {
    /** Its name on the command line. */
    String name();

    /** Its authors, title and venue. */
    String citation();

    /** The names of its notebooks. A thesis has one for each chapter. */
    default List<String> notebooks() {
        return List.of(name());
    }

    /** Runs its experiments, and records their figures and claims. */
    void run(Study study);
}
