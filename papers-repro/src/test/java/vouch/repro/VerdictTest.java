package vouch.repro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import vouch.bounds.Sample;
import vouch.core.Seeds;
import vouch.repro.models.Returns;

class VerdictTest {
    @Test
    void leadsOverLevelsPairsAndMajoritiesHaveTheirTextbookIntervals() {
        Sample trials = Sample.of(1, 2, 3, 4, 5);
        // Student's quantile for four degrees of freedom, times the standard error.
        double margin = 2.776445 * Math.sqrt(0.5);

        assertThat(Lead.above(trials, 1).interval(0.05).orElseThrow().low()).isCloseTo(2 - margin, within(1e-5));
        assertThat(Lead.below(trials, 6).interval(0.05).orElseThrow().low()).isCloseTo(3 - margin, within(1e-5));
        assertThat(Finding.all(List.of(Lead.paired(trials, trials)))).isEqualTo(Finding.UNSETTLED);
        assertThat(Lead.mostly(trials, each -> each > 0)
                        .interval(0.05)
                        .orElseThrow()
                        .low())
                .isCloseTo(Math.pow(0.025, 0.2) - 0.5, within(1e-6));
        assertThat(Trials.averaged(Stream.of(trials, Sample.of(3, 6))).values()).containsExactly(2, 4);
    }

    private static final Claim OWN = Claim.onPaperTask(1, "", "", "", "", "");

    private record OneClaim(Claim claim, Function<Study, Finding> finding) implements UntitledPaper {
        @Override
        public String name() {
            return "one";
        }

        @Override
        public void run(Study study) {
            study.judge(claim, "", finding.apply(study), "Why.");
        }
    }

    private static Ledger.Entry entry(Claim claim, Function<Study, Finding> finding) {
        return Ledger.parse(
                        new Variation(new OneClaim(claim, finding), null)
                                .secondSeed(2)
                                .run()
                                .ledger
                                .toJson(),
                        "")
                .claims()
                .get(0);
    }

    private static Finding of(Lead... leads) {
        return Finding.all(List.of(leads));
    }

    @Test
    void fourSeedsNeedStudentsQuantile() {
        // Their mean is 3 and its standard error 1, and the table has 3.182 for three degrees of freedom.
        double gap = Math.sqrt(3);
        Lead lead = Lead.of(Sample.of(3 - gap, 3 - gap, 3 + gap, 3 + gap));

        assertThat(lead.interval(0.05).orElseThrow().low()).isCloseTo(-0.182, within(1e-3));
        assertThat(List.of(of(lead), of(lead.plus(0.2)), of(lead.plus(-6.2))))
                .containsExactly(Finding.UNSETTLED, Finding.SHOWN, Finding.REFUTED);
    }

    @Test
    void aClearLeadAmongPoliciesThatLoseToTheFloorIsNoEvidence() {
        Sample winner = Sample.of(10, 11, 12, 13);
        DoubleFunction<Ledger.Entry> against = floor -> new Variation(
                        new UntitledPaper() {
                            @Override
                            public String name() {
                                return "returns";
                            }

                            @Override
                            public int revision() {
                                return 1;
                            }

                            @Override
                            public void run(Study study) {
                                new Returns(winner, Sample.of(floor - 1, floor + 1))
                                        .judge(study, OWN, "", List.of(winner));
                            }
                        },
                        null)
                .run()
                .ledger
                .claims()
                .get(0);

        assertThat(against.apply(11).verdict()).isEqualTo(Verdict.REPRODUCED);
        assertThat(against.apply(12).verdict()).isEqualTo(Verdict.INCONCLUSIVE);
        assertThat(against.apply(12).diagnosis()).contains("less than the floor");
    }

    @Test
    void aTieAConstantOrADivergedRunIsNoEvidence() {
        assertThat(List.of(
                        of(Lead.of(Sample.of(0, 0, 0))),
                        of(Lead.of(Sample.of(1, 1, 1))),
                        of(Lead.of(Sample.of(1))),
                        of(Lead.exactly(0))))
                .containsOnly(Finding.UNSETTLED);
        assertThat(of(Lead.exactly(-1), Lead.of(Double.NaN, 1, 3))).isEqualTo(Finding.DIVERGED);
        assertThat(Finding.REFUTED.and(Finding.DIVERGED)).isEqualTo(Finding.DIVERGED);
    }

    @Test
    void manyComparisonsErrNoMoreOftenThanOne() {
        RandomGenerator random = new SplittableRandom(1);
        IntFunction<List<Lead>> ties = count -> IntStream.range(0, count)
                .mapToObj(i -> Lead.of(random.nextGaussian(), 1, 1e6))
                .toList();
        Function<Supplier<Finding>, List<Finding>> repeated =
                finding -> Stream.generate(finding).limit(1_000).toList();

        // Unshared, ten ties would refute in 22% of the runs.
        assertThat(Collections.frequency(repeated.apply(() -> Finding.all(ties.apply(10))), Finding.REFUTED))
                .isBetween(12, 40);
        // Five of ten hold, which is not most.
        assertThat(Collections.frequency(
                        repeated.apply(() -> Finding.most(
                                Stream.concat(ties.apply(5).stream(), Collections.nCopies(5, Lead.exactly(1)).stream())
                                        .toList())),
                        Finding.SHOWN))
                .isBetween(12, 40);
    }

    @Test
    void onlyThePapersOwnTaskCanRefuteIt() {
        assertThat(Stream.of(Finding.values())
                        .map(finding -> entry(OWN, study -> finding).verdict()))
                .containsExactly(
                        Verdict.REPRODUCED,
                        Verdict.NOT_REPRODUCED,
                        Verdict.INCONCLUSIVE,
                        Verdict.INCONCLUSIVE,
                        Verdict.INCONCLUSIVE,
                        Verdict.INCONCLUSIVE);
        assertThat(entry(Claim.onSubstitute(1, "", "", "", "", ""), study -> Finding.REFUTED))
                .extracting(Ledger.Entry::verdict, Ledger.Entry::diagnosis)
                .containsExactly(
                        Verdict.INCONCLUSIVE, "The effect does not appear here, but the task is a substitute. Why.");
    }

    @Test
    void aVerdictThatTheSecondSeedChangesIsInconclusive() {
        assertThat(entry(OWN, study -> study.seed("x") == Seeds.derive(1, "x", -1) ? Finding.SHOWN : Finding.REFUTED))
                .extracting(Ledger.Entry::verdict, Ledger.Entry::secondSeed)
                .containsExactly(Verdict.INCONCLUSIVE, Verdict.NOT_REPRODUCED);
    }

    @Test
    void aLedgerNamesTheSecondSeedOnlyForTheClaimsThatHadIt() {
        Ledger once = new Variation(new OneClaim(OWN, study -> Finding.SHOWN), null).run().ledger;
        Ledger twice = new Variation(
                        new OneClaim(Claim.onPaperTask(2, "", "", "", "", ""), study -> Finding.SHOWN), null)
                .changed(run -> run.secondSeed = 2L)
                .run()
                .ledger;

        assertThat(Stream.of(once, twice, twice.over(once)).map(Ledger::seeds))
                .containsExactly("seed 1", "seeds 1 and 2", "seed 1, and seed 2 for 1 of its claims");
    }

    @Test
    void aRevisedClaimNeedsFreshSeeds() {
        assertThatThrownBy(() -> entry(OWN.revised("Too strict."), study -> Finding.SHOWN))
                .hasMessageContaining("fresh seeds");
        assertThat(new Study(Reproduction.varying("mrdr"), new TrialCache(null, "")).seed("x"))
                .isNotEqualTo(Seeds.derive(1, "x", -1));
    }

    @Test
    void aRevisionGivesFreshSeedsToItsChapterAlone() {
        Study study = new Study(Reproduction.varying("mrdr"), new TrialCache(null, ""));
        List<Long> seeds = new ArrayList<>();
        Chapter chapter = new Chapter("any", 1, 1, own -> seeds.add(own.seed("x")));

        Stream.of(chapter.revised(1), chapter, chapter.revised(2)).forEach(study::run);

        assertThat(seeds).doesNotHaveDuplicates().element(1).isEqualTo(Seeds.derive(1, "x", -1));
    }

    @Test
    void aLedgerOfTheFirstReleaseOpensWithItsVerdicts() {
        Reproduction old = Reproduction.of("snpl", Path.of("src/test/resources/version-1"));

        assertThat(old.toString()).isEqualTo("snpl at standard scale, seed 1: 5 of 6 claims reproduced");
        assertThat(old.claims().getString(4, "verdict")).isEqualTo("not-reproduced");
        assertThat(old.claims().getString(4, "basis")).isEqualTo("not recorded");
    }
}
