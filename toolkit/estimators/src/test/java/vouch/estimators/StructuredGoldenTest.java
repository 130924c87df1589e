package vouch.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import vouch.log.Items;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Estimator;
import vouch.method.ValueModel;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.policy.RankingPolicies;

/** The estimators for slates, catalogues, doses and long horizons give what the peers give. */
class StructuredGoldenTest {
    @ParameterizedTest(name = "{1} as {2} has it")
    @CsvFileSource(resources = "/golden/structured-expected.csv", numLinesToSkip = 1)
    void equalsThePeer(String file, String name, String peer, double expected) {
        LogReader reader = LogReader.of(Path.of("src/test/resources/golden", file + ".csv"))
                .candidates("score");
        Log log = (file.equals("doses") ? reader.continuousAction("action") : reader).load();
        Items items = LogReader.of(Map.of(
                        "action", new int[] {0, 1, 2, 3, 4, 5}, "category", new String[] {"a", "b", "c", "a", "b", "c"
                        }))
                .loadItems();
        ValueModel model = name.equals("cascade-dr")
                ? Models.valueColumns("q")
                : Models.givenValues((state, action) -> state.number("context"));
        Estimator estimator = name.equals("drl")
                ? LongHorizons.drl(Models.valueColumns("q"), problem -> (state, action) -> state.number("ratio"))
                : EstimatorNames.parse(
                        name, new EstimatorNames.Extras(model, Optional.of(items), List.of(), Optional.empty()));
        List<Policy> policies =
                new ArrayList<>(name.equals("cascade-dr") ? List.of() : List.of(Policies.targetOf(log)));
        policies.addAll(file.equals("slates") ? List.of(RankingPolicies.plackettLuce("score")) : List.of());

        assertThat(policies)
                .isNotEmpty()
                .allSatisfy(policy -> assertThat(Logs.value(estimator, Logs.problem(log, policy)))
                        .isCloseTo(expected, within(1e-12)));
    }
}
