package vouch.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import vouch.core.Guarantee;
import vouch.estimators.Models;
import vouch.log.LargeLog;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Gain;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.safety.Improvers;

class GainTest {
    private static final Policy MAIL = Policies.always("mail");
    private static final Policy NONE = Policies.always("none");

    /**
     * Mail raises orders from 20% by 20 points in the north and lowers them by 10 in the south. An order is worth 10,
     * or 8 after a mail.
     */
    private static Rows shop(long seed, int count) {
        Rows rows = new Rows("region,age,action,reward,orders,spend,propensity", seed);
        for (int i = 0; i < count; i++) {
            int mailed = rows.coin(0.5);
            int order = rows.coin(0.2 + mailed * new double[] {0.2, -0.1, 0}[i % 3]);
            rows.add(
                    List.of("north", "south", "<b>=west</b>").get(i % 3),
                    rows.random.nextInt(18, 80),
                    mailed == 1 ? "mail" : "none",
                    order,
                    order,
                    order * (10 - 2 * mailed + rows.random.nextGaussian()),
                    0.5);
        }
        return rows;
    }

    private static Compare compare(LogReader reader) {
        return Vouch.compare(reader.load()).policy(MAIL).against(NONE);
    }

    private static SummaryStatistics arm(Log log, String action) {
        SummaryStatistics rewards = new SummaryStatistics();
        IntStream.range(0, log.steps())
                .filter(row -> log.action(row).index() == log.actions().indexOf(action))
                .forEach(row -> rewards.addValue(log.reward(row)));
        return rewards;
    }

    @Test
    void anExperimentGivesTheDifferenceInMeansWithWelchsAndFiellersIntervals() {
        LogReader reader = shop(1, 20_000).reader();
        SummaryStatistics a = arm(reader.load(), "mail");
        SummaryStatistics b = arm(reader.load(), "none");
        double va = a.getVariance() / a.getN();
        double vb = b.getVariance() / b.getN();
        Gain gain = compare(reader).run().gain();

        assertThat(gain.estimate().value()).isCloseTo(a.getMean() - b.getMean(), within(1e-12));
        assertThat(gain.absolute().ends().width())
                .isBetween(2 * 1.96 * Math.sqrt(va + vb), 2 * 2.01 * Math.sqrt(va + vb));
        assertThat(gain.relative().value().orElseThrow()).isCloseTo(a.getMean() / b.getMean() - 1, within(1e-12));
        assertThat(List.of(gain.relative().ends().low(), gain.relative().ends().high()))
                .allSatisfy(end -> assertThat(Math.abs(a.getMean() - (1 + end) * b.getMean())
                                / Math.sqrt(va + (1 + end) * (1 + end) * vb))
                        .isBetween(1.96, 2.01));
        assertThat(gain.verdict()).isEqualTo(Gain.Verdict.BETTER);
    }

    @Test
    void theVerdictTurnsWithTheOrderAndForACost() {
        LogReader reader = shop(1, 20_000).reader();
        Compare declared = compare(reader).rewardsIn(0, 1);

        assertThat(declared.run().guarantee()).isEqualTo(Guarantee.FINITE_SAMPLE);
        assertThat(declared.policy(NONE).against(MAIL).run().verdict()).isEqualTo(Gain.Verdict.WORSE);
        assertThat(declared.against(MAIL).run().verdict()).isEqualTo(Gain.Verdict.UNDECIDED);
        assertThat(compare(reader.cost("orders").ignore("reward")).run().verdict())
                .isEqualTo(Gain.Verdict.WORSE);
    }

    @Test
    void segmentsShareOneErrorRateAndNumbersAreCutAtTheirQuartiles() {
        Compare question = compare(shop(1, 9_000).reader());
        List<PolicyComparison.Segment> segments = question.by("region").run().segments();
        Log log = shop(1, 9_000).load();
        Gain alone = Vouch.compare(
                        log.select(IntStream.range(0, 3_000).map(i -> 3 * i).toArray()))
                .policy(MAIL)
                .against(NONE)
                .delta(0.05 / 3)
                .run()
                .gain();

        assertThat(segments.stream()
                        .collect(Collectors.toMap(
                                PolicyComparison.Segment::name,
                                segment -> segment.gain().verdict().toString())))
                .isEqualTo(Map.of("north", "better", "south", "worse", "<b>=west</b>", "undecided"));
        assertThat(segments)
                .filteredOn(segment -> segment.name().equals("north"))
                .singleElement()
                .satisfies(north -> assertThat(north.gain().absolute().ends().low())
                        .isCloseTo(alone.absolute().ends().low(), within(1e-9)));
        assertThat(question.by("age").run().segments())
                .hasSize(4)
                .allSatisfy(segment -> assertThat(segment.episodes()).isBetween(2_000, 2_500));
    }

    @Test
    void aSegmentThatFollowsTheActionDecidesNothing() {
        PolicyComparison result = compare(shop(1, 30_000).reader()).by("orders").run();

        assertThat(result.segments())
                .extracting(segment -> segment.gain().estimate().guarantee())
                .containsOnly(Guarantee.NONE);
        assertThatThrownBy(() -> compare(shop(1, 30).reader()).by("regoin").run())
                .hasMessageContaining("regoin");
    }

    @Test
    void eachOutcomeIsHeldToItsOwnLimitAndARatioIsOfTheTotals() {
        PolicyComparison result = compare(shop(1, 60_000).reader().outcomes("spend", "orders"))
                .guardrails(Improvers.mayFall("spend", 0.2), Improvers.mayRise("orders", 0.05))
                .ratio("spend", "orders")
                .run();

        assertThat(result.changes())
                .extracting(PolicyComparison.Change::verdict)
                .containsExactly("holds", "broken", "lower");
        assertThat(result.changes().get(2).change().ends().contains(-2)).isTrue();
        assertThat(result.changes().get(2).change().ends().width()).isLessThan(0.15);
        assertThat(result.toString()).contains("It breaks the guardrail on orders.");
    }

    @Test
    void copiesOfACustomerAndCountsAddNoEvidenceThatIsNotThere() {
        String rows = "|1,mail,1,0.5|2,mail,1,0.5|3,mail,0,0.5|4,none,0,0.5|5,none,0,0.5|6,none,1,0.5";
        LogReader copied = Rows.csv("customer,action,reward,propensity" + rows.repeat(50));
        LogReader counted = Rows.csv(
                        "action,reward,propensity,n|mail,1,0.5,100|mail,0,0.5,50|none,0,0.5,100|none,1,0.5,50")
                .count("n");

        assertThat(compare(copied).run().verdict()).isEqualTo(Gain.Verdict.UNDECIDED);
        assertThat(compare(counted).run().gain().absolute().ends().low())
                .isPositive()
                .isCloseTo(
                        compare(copied.unit("")).run().gain().absolute().ends().low(), within(1e-9));
    }

    @Test
    void withoutAGuaranteeItIsUndecidedAndNeverSaysConfidence() {
        PolicyComparison result = compare(
                        shop(1, 20_000).reader().ignore("propensity").features("age"))
                .estimatePropensities(Models.logistic())
                .run();

        assertThat(result.gain().absolute().lower().orElseThrow()).isPositive();
        assertThat(result.verdict()).isEqualTo(Gain.Verdict.UNDECIDED);
        assertThat(result.toString()).doesNotContain("confidence");
    }

    @Test
    void theReportHasAPictureForEachPartAndKeepsLabelsAsText(@TempDir Path folder) throws IOException {
        PolicyComparison result = compare(
                        shop(1, 3_000).reader().outcomes("spend").features("age"))
                .guardrails(Improvers.mayFall("spend", 0.1))
                .by("region")
                .run();
        result.saveReport(folder.resolve("report.html"));
        result.save(folder.resolve("result.vouch"));
        String page = Files.readString(folder.resolve("report.html"));

        assertThat(page)
                .containsSubsequence(
                        "always mail", "Guardrails", "By region", "Overlap", "Balance", "Hidden confounding")
                .contains("&lt;b&gt;=west")
                .doesNotContain("<b>=west");
        assertThat(page.split("<img ", -1)).hasSize(7);
        assertThat(Vouch.loadResult(folder.resolve("result.vouch")).toJson()).isEqualTo(result.toJson());
    }

    @Test
    void aStreamGivesTheSameGain() {
        LogReader reader = shop(1, 3_000).reader().partSize(4_000);
        try (LargeLog streamed = reader.stream()) {
            assertThat(Vouch.compare(streamed)
                            .policy(MAIL)
                            .against(NONE)
                            .run()
                            .gain()
                            .absolute()
                            .ends()
                            .low())
                    .isCloseTo(compare(reader).run().gain().absolute().ends().low(), within(1e-12));
        }
    }

    @Test
    void thePlannedRowsDecideAsOftenAsPlanned() {
        Function<Double, BiFunction<Integer, Integer, Compare>> logged = share -> (seed, count) -> {
            Rows rows = new Rows("action,reward,propensity", seed);
            for (int i = 0; i < count; i++) {
                int mailed = rows.coin(share);
                rows.add(
                        mailed == 1 ? "mail" : "none", rows.coin(0.4 + 0.15 * mailed), mailed == 1 ? share : 1 - share);
            }
            return compare(rows.reader());
        };
        ExplorationPlan plan = logged.apply(0.5).apply(0, 20_000).plan(0.8).detecting(0.15);
        int needed = (int) plan.rowsWith(0.4);

        assertThat(plan.detecting(0.0015).rowsWith(0.4))
                .isCloseTo(
                        Math.pow(1.96 + 0.8416, 2) * (0.55 * 0.45 / 0.2 + 0.4 * 0.6 / 0.8) / 0.0015 / 0.0015,
                        withinPercentage(3));
        assertThat(plan.explorationFor(needed)).hasValue(0.4);
        assertThat(IntStream.rangeClosed(1, 200)
                        .filter(seed ->
                                logged.apply(0.2).apply(seed, needed).run().verdict() == Gain.Verdict.BETTER)
                        .count())
                .isBetween(145L, 175L);
    }

    @Test
    void theAuditCoversComparisonsAndLearnedTrees() {
        AuditReport report = Vouch.audit().ofDecisions().trials(100).run();

        assertThat(report.cells())
                .extracting(AuditReport.Cell::method)
                .contains("compare", "compare, any segment", "compare, ratio", "learn");
        assertThat(report.violations()).isEmpty();
        assertThat(report.cells())
                .filteredOn(cell -> cell.method().startsWith("learn"))
                .allMatch(cell -> cell.power().share() >= 0.4);
    }
}
