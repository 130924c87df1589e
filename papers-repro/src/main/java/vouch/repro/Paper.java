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
        return chapters().isEmpty()
                ? List.of(name())
                : chapters().stream()
                        .map(chapter -> name() + "-" + chapter.topic())
                        .toList();
    }

    /** The parts of a thesis that can be run alone, under the names of their notebooks. */
    default List<Chapter> chapters() {
        return List.of();
    }

    /** Runs its experiments, and records their figures and claims. */
    default void run(Study study) {
        chapters().forEach(study::run);
    }
}
