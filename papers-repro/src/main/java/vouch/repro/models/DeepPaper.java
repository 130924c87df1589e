package vouch.repro.models;

import vouch.repro.Opening;
import vouch.repro.Paper;

/** A paper whose claims each rest on several trainings, and are judged by the terms of a {@link Sheet}. */
public abstract class DeepPaper implements Paper {
    private final String name;
    private final String source;
    private final int revision;
    private final Opening<?> opening;

    /** The source gives its authors, title and venue, and any abbreviation that its claims use. */
    protected DeepPaper(String name, String source, int revision, Opening<?> opening) {
        this.name = name;
        this.source = source;
        this.revision = revision;
        this.opening = opening;
    }

    @Override
    public final String name() {
        return name;
    }

    @Override
    public final String citation() {
        return source + Sheet.TERMS;
    }

    @Override
    public final Opening<?> opening() {
        return opening;
    }

    @Override
    public final int revision() {
        return revision;
    }

    @Override
    public final boolean repeatsTrainings() {
        return true;
    }
}
