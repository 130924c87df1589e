package vouch.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import vouch.api.Evaluation;
import vouch.api.Result;
import vouch.api.Vouch;
import vouch.datasets.Datasets;
import vouch.log.Log;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** {@code vouch demo}. */
@Command(name = "demo", description = "Evaluate, certify and select on a bundled log.")
final class DemoCommand implements Callable<Integer> {
    @Mixin
    OutputOptions output = new OutputOptions();

    @Override
    public Integer call() {
        output.checkReport();
        Log log = Datasets.offers();
        Policy byAge = Policies.choosing(state -> state.number("age") < 35 ? "discount" : "shipping")
                .named("offer by age");
        Evaluation value = Vouch.evaluate(log).policy(byAge).run();
        if (output.format == OutputOptions.Format.JSON) {
            output.show(log.notes(), value);
            return Main.DONE;
        }
        output.out().println("A generated log of a shop's offers to its visitors, and whether they bought.\n" + log);
        section("1. How good is a new policy?", value);
        section(
                "2. Is it safe to deploy?",
                Vouch.certify(log)
                        .policy(byAge)
                        .against(Policies.loggingPolicy())
                        .rewardsIn(0, 1)
                        .run());
        section(
                "3. Which candidate is best?",
                Vouch.select(log)
                        .among(byAge, Policies.always("discount"), Policies.always("shipping"), Policies.always("none"))
                        .run());
        output.out()
                .println("\nNext: ./vouch lab opens the tutorials, and ./vouch evaluate FILE reads a log of your own.");
        output.saveReport(value);
        return Main.DONE;
    }

    private void section(String question, Result result) {
        output.out().println("\n== " + question + " ==\n\n" + result.toText());
        result.warnings().forEach(warning -> output.err().println("Warning: " + warning));
    }
}
