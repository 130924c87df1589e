package vouch.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import vouch.bounds.Bounds;
import vouch.core.Guarantee;
import vouch.estimators.Catalogue;
import vouch.estimators.Estimators;
import vouch.estimators.Models;
import vouch.log.Items;
import vouch.log.LargeLog;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Estimate;
import vouch.method.Estimator;
import vouch.method.Gain;
import vouch.policy.Policies;

class ManyActionsTest {
    private static final Items ITEMS =
            Rows.csv("action,kind,size|a,tea,1|b,tea,2|c,mug,1|d,mug,2|e,pot,3").loadItems();
    private static final Catalogue BY_KIND = Catalogue.catalogue(ITEMS.only("kind"));
    private static final double[] TARGET = {0.1, 0.4, 0.05, 0.15, 0.3};

    /** Each action in proportion to its design, which never shows b. */
    private static LogReader population(double... rewards) {
        Rows rows = new Rows("action,reward", 0);
        IntStream.range(0, 400)
                .map(i -> "aaaaccde".charAt(i % 8))
                .forEach(action -> rows.add((char) action, rewards[action - 'a']));
        return rows.reader().actions(ITEMS).logging(Map.of("a", 0.5, "b", 0.0, "c", 0.25, "d", 0.125, "e", 0.125));
    }

    private static Estimate estimate(LogReader reader, Estimator estimator) {
        return Vouch.evaluate(reader.load())
                .policy(Policies.withProbabilities(state -> TARGET))
                .with(estimator)
                .bound(Bounds.studentT())
                .run()
                .estimates()
                .get(0);
    }

    @Test
    void mipsEqualsEnumerationWhereAnActionWasNeverLogged() {
        LogReader log = population(0.9, 0.9, 0.2, 0.2, 0.5);

        assertThat(Stream.of(BY_KIND.mips(), BY_KIND.weightedMips())).allSatisfy(estimator -> {
            assertThat(estimate(log, estimator).value()).isCloseTo(0.5 * 0.9 + 0.2 * 0.2 + 0.3 * 0.5, within(1e-12));
            assertThat(estimate(log, estimator).guarantee()).isEqualTo(Guarantee.ASYMPTOTIC);
        });
        assertThat(estimate(log, Catalogue.catalogue(ITEMS).mips()).guarantee()).isEqualTo(Guarantee.NONE);
    }

    @Test
    void offCemNeedsOnlyTheDifferencesWithinAClusterRight() {
        double[] rewards = {0.9, 0.6, 0.2, 0.4, 0.5};
        double[] shifted = {3.9, 3.6, -0.8, -0.6, 7};
        double truth =
                IntStream.range(0, 5).mapToDouble(a -> TARGET[a] * rewards[a]).sum();

        assertThat(estimate(
                                population(rewards),
                                BY_KIND.offCem(Models.givenValues((state, action) -> shifted[action.index()])))
                        .value())
                .isCloseTo(truth, within(1e-12));
        assertThat(estimate(population(rewards), BY_KIND.mips()).value() - truth)
                .isGreaterThan(0.05);
    }

    private static Items shop(int size) {
        Rows items = new Rows("action,kind,colour,price", 0);
        IntStream.range(0, size)
                .forEach(item -> items.add("i" + item, "k" + item % 5, "c" + item / 5 % 40, 1 + item / 200 % 3));
        return items.reader().loadItems();
    }

    /** The kind and the price decide the reward, and the colour does not. */
    private static LogReader sales(Items items, int count) {
        Rows rows = new Rows("action,reward,context", 1);
        rows.random
                .ints(count, 0, items.actions().size())
                .boxed()
                .toList()
                .forEach(item -> rows.add(
                        "i" + item, rows.coin(0.7 - 0.1 * (item % 5) - 0.1 * (item / 200 % 3)), rows.coin(0.5)));
        return rows.reader().actions(items).loggingUniform();
    }

    @Test
    void amongTwentyThousandActionsTheAttributesValueOneThatWasNeverLogged() {
        Items items = shop(20_000);
        Log log = sales(items, 6_000).load();
        Set<Integer> shown = IntStream.range(0, log.steps())
                .mapToObj(row -> log.action(row).index())
                .collect(Collectors.toSet());
        String unseen = IntStream.range(0, 200)
                .filter(item -> item % 5 == 0)
                .mapToObj(item -> "i" + item)
                .filter(label -> !shown.contains(log.actions().indexOf(label)))
                .findFirst()
                .orElseThrow();
        Catalogue all = Catalogue.catalogue(items);
        Evaluation result = Vouch.evaluate(log)
                .policy(Policies.always(unseen))
                .bound(Bounds.studentT())
                .with(
                        Catalogue.catalogue(items.only("kind", "price")).weightedMips(),
                        all.offCem("kind"),
                        all.offCem(all.model(Models.boosting()), "kind").named("boosted"),
                        Estimators.directMethod(all.model(Models.logistic())),
                        Estimators.wis())
                .run();

        assertThat(result.estimates().subList(0, 4))
                .allSatisfy(estimate -> assertThat(estimate.value()).isCloseTo(0.7, within(0.06)));
        assertThat(result.estimate("wis").hasValue()).isFalse();
    }

    @Test
    void aModelOverAttributesGivesNoNumberForACategoryThatWasNeverLogged() {
        Log log = Rows.csv("action,reward,propensity" + "|a,1,0.5|c,0,0.5".repeat(30))
                .actions(ITEMS)
                .load();
        Evaluate question = Vouch.evaluate(log).with(Estimators.directMethod(BY_KIND.model(Models.linear())));

        assertThat(question.policy(Policies.always("b"))
                        .run()
                        .estimates()
                        .get(0)
                        .value())
                .isCloseTo(1, within(0.05));
        assertThat(question.policy(Policies.always("e"))
                        .run()
                        .estimates()
                        .get(0)
                        .hasValue())
                .isFalse();
    }

    @Test
    void slopeDropsTheAttributeThatDoesNothing() {
        Items items = shop(600);
        Estimate estimate = Vouch.evaluate(sales(items, 20_000).load())
                .policy(Policies.always("i0"))
                .with(Catalogue.catalogue(items).slopeMips())
                .run()
                .estimates()
                .get(0);

        assertThat(estimate.details().get("attributes").toString()).isEqualTo("kind, price");
        assertThat(estimate.guarantee()).isEqualTo(Guarantee.NONE);
    }

    @Test
    void mipsCertifiesComparesAndStreams() {
        Items items = shop(600);
        LogReader reader = sales(items, 3_000).partSize(2_000);
        Estimator mips = Catalogue.catalogue(items.only("kind", "price")).mips();
        Certify certify = Vouch.certify(reader.load())
                .with(mips)
                .against(Policies.loggingPolicy())
                .rewardsIn(0, 1);

        assertThat(certify.policy(Policies.always("i0")).run().isCertified()).isTrue();
        assertThat(certify.policy(Policies.always("i0")).run().guarantee()).isEqualTo(Guarantee.FINITE_SAMPLE);
        assertThat(certify.policy(Policies.always("i4")).run().isCertified()).isFalse();
        assertThat(Vouch.compare(reader.load())
                        .policy(Policies.always("i4"))
                        .against(Policies.always("i0"))
                        .with(mips)
                        .run()
                        .verdict())
                .isEqualTo(Gain.Verdict.WORSE);
        try (LargeLog streamed = reader.stream()) {
            assertThat(Vouch.evaluate(streamed)
                            .policy(Policies.always("i0"))
                            .with(mips)
                            .run()
                            .estimates()
                            .get(0)
                            .value())
                    .isCloseTo(
                            Vouch.evaluate(reader.load())
                                    .policy(Policies.always("i0"))
                                    .with(mips)
                                    .run()
                                    .estimates()
                                    .get(0)
                                    .value(),
                            within(1e-12));
        }
    }

    @Test
    void whatIsMissingIsNamed() {
        Evaluate stranger = Vouch.evaluate(
                        Rows.csv("action,reward,propensity|a,1,0.5|z,0,0.5").load())
                .policy(Policies.uniform());
        Evaluate unknownLogger = Vouch.evaluate(
                        Rows.csv("action,reward,propensity|a,1,0.7|b,0,0.3").load())
                .policy(Policies.uniform());

        assertThatThrownBy(() -> stranger.with(BY_KIND.mips()).run())
                .hasMessageContainingAll("row 3", "\"z\" has no attributes");
        assertThatThrownBy(() -> unknownLogger.with(BY_KIND.mips()).run()).hasMessageContaining("logging_<action>");
        assertThatThrownBy(() -> Rows.csv("action,kind|a,tea|b,Tea.").loadItems())
                .hasMessageContainingAll("row 3", "an earlier row has \"tea\"");
        assertThatThrownBy(() -> Rows.csv("action,price|a,1|b,2|c,#DIV/0!").loadItems())
                .hasMessageContainingAll("row 4", "among finite numbers");
        assertThat(Rows.csv("action,size|a,36|b,38|c,2XL")
                        .categories("size")
                        .loadItems()
                        .actions())
                .hasSize(3);
        assertThatThrownBy(() -> Rows.csv("action,kind|a,tea|b,").loadItems())
                .hasMessageContainingAll("row 3", "\"kind\"");
        assertThatThrownBy(() -> Rows.csv("action,kind|a,tea|a,mug").loadItems())
                .hasMessageContainingAll("row 3", "earlier row");
    }
}
