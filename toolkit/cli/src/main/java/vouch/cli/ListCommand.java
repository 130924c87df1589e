package vouch.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import vouch.bounds.Bound;
import vouch.datasets.Dataset;
import vouch.datasets.Datasets;
import vouch.environments.DriftingWorld;
import vouch.environments.Environments;
import vouch.estimators.EstimatorNames;
import vouch.method.EstimatorBound;

/** {@code vouch list}. */
@Command(name = "list", description = "List the estimators, bounds, environments and public data.")
final class ListCommand implements Callable<Integer> {
    @Spec
    CommandSpec command = CommandSpec.create();

    @Option(names = "--format", paramLabel = "table|json", description = "Default: table.")
    OutputOptions.Format format = OutputOptions.Format.TABLE;

    @Override
    public Integer call() {
        Map<String, Map<String, String>> sections = new LinkedHashMap<>();
        sections.put("estimators", EstimatorNames.summaries());
        sections.put("bounds", described(EstimatorNames.bounds(), Bound::name, ListCommand::summary));
        Map<String, String> worlds = new LinkedHashMap<>();
        Environments.allEnvironments().forEach(each -> worlds.put(each.name(), each.toString()));
        DriftingWorld.allDriftingWorlds().forEach(each -> worlds.put(each.name(), each.toString()));
        worlds.replaceAll((name, text) -> text.substring(name.length() + 2));
        sections.put("environments", worlds);
        sections.put("data", described(Datasets.allDatasets(), Dataset::name, Dataset::summary));
        PrintWriter out = command.commandLine().getOut();
        if (format == OutputOptions.Format.JSON) {
            out.println(new ObjectMapper().valueToTree(sections).toPrettyString());
        } else {
            sections.forEach((title, entries) -> {
                out.println(title);
                entries.forEach((name, summary) -> out.printf("  %-15s %s%n", name, summary));
            });
        }
        return Main.DONE;
    }

    private static String summary(Bound bound) {
        if (bound instanceof EstimatorBound) {
            return "approximate, without a guarantee; brings its own model";
        }
        return bound.guarantee()
                + switch (bound.needs()) {
                    case NOTHING -> "";
                    case NEAR_END -> "; needs the least possible return";
                    case BOTH_ENDS -> "; needs the reward range, the horizon and the largest weight";
                };
    }

    private static <T> Map<String, String> described(
            List<T> items, Function<T, String> name, Function<T, String> summary) {
        Map<String, String> entries = new LinkedHashMap<>();
        items.forEach(item -> entries.put(name.apply(item), summary.apply(item)));
        return entries;
    }
}
