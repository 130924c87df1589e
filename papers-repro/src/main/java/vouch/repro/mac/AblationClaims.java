package vouch.repro.mac;

import java.util.List;
import java.util.stream.IntStream;
import vouch.repro.Claim;
import vouch.repro.Study;
import vouch.repro.models.Sheet;

/** MAC with one part swapped. */
final class AblationClaims {
    private static final Claim BOTH = Claim.onSubstitute(
                    5,
                    "Table 3",
                    "The flow and the choice among its draws both matter",
                    "100% on cube-single, to 77% by FQL's gradient and 2% with a Gaussian clone",
                    "MAC beats its Gaussian form, and FQL's form at each of two weights, in the share of boards "
                            + "solved.",
                    Boards.SETTING)
            .revised("It left out FQL's form, which is the test of the choice among draws.");

    private static final Claim TEACHER = Claim.onSubstitute(
            6,
            "Table 15",
            "Distillation needs its teacher",
            "100% on cube-single, to 2% without the flow",
            "Of 500 chunks from the middle of the grid, the distilled ones beat twice the spread of those from one "
                    + "Euler step, and press more than three quarters of the buttons.",
            Boards.SETTING + " One Euler step of the flow stands in for a network that is trained without it.");

    private AblationClaims() {}

    static void run(Study study, Sheet sheet) {
        Boards.plot(study, sheet, "ablations", GridTrial.ABLATIONS);
        Boards.returns(study, sheet, "MAC", 1)
                .judge(
                        study,
                        BOTH,
                        "Shares solved: " + Boards.told(study, sheet, GridTrial.ABLATIONS.subList(0, 4), 1)
                                + ". Presses in ten steps: " + sheet.told("%s presses", List.of("MAC", "Gaussian")),
                        Boards.leads(study, sheet, "MAC", GridTrial.ABLATIONS.subList(1, 4), 1));
        for (String name : GridTrial.PROPOSERS) {
            IntStream.range(0, study.size("proposals.drawn", 2, GridTrial.DRAWN, GridTrial.DRAWN))
                    .forEach(i -> study.plot(
                            "ends",
                            "proposer,x,y",
                            name,
                            sheet.get(name + " x " + i).values()[0],
                            sheet.get(name + " y " + i).values()[0]));
        }
        double buttons = study.size("grid.buttons", 4, 8, 9);
        Sheet.judge(
                study,
                TEACHER,
                "Spreads: " + sheet.told("%s spread", GridTrial.PROPOSERS) + ". Buttons pressed: "
                        + sheet.told("%s buttons", GridTrial.PROPOSERS) + ". Presses in ten steps of play: "
                        + sheet.told("%s rate", GridTrial.PROPOSERS) + ". MAC on one Euler step solves "
                        + Sheet.told(Boards.solved(study, sheet, "no teacher", 1)),
                List.of(
                        sheet.get("distilled spread").minus(sheet.get("one Euler step spread", spread -> 2 * spread)),
                        sheet.get("distilled buttons", count -> count - 0.75 * buttons)),
                "One Euler step does collapse, and presses nothing. The distilled chunks spread about five "
                        + "times as far, but miss some of the buttons.");
    }
}
