package vouch.repro.mac;

import java.util.List;
import vouch.repro.Claim;
import vouch.repro.Study;
import vouch.repro.models.Sheet;

/** What the length of a chunk does to the model, and to the policy. */
final class LengthClaims {
    private static final Claim CURB = Claim.onSubstitute(
            1,
            "Figure 2",
            "Chunks curb the growth of a model's error",
            "The error of a one-step model diverges over 100 steps, and longer chunks have less",
            "After 100 held-out steps, the logarithm of the mean squared error with chunks of 10 beats that "
                    + "with single actions.",
            Boards.SETTING);
    private static final Claim MIDDLE = Claim.onSubstitute(
                    2,
                    "Figure 3",
                    "Chunks of a middling length do best",
                    "No success on cube-octuple with single actions, and less with 25 than with 10",
                    "Chunks of 10 beat both single actions and chunks of 25 in the share of boards solved. "
                            + "Single actions that look as many steps ahead as chunks of 10 do are only reported.",
                    Boards.SETTING)
            .revised("It left out the longer chunks, which the claim is also about.");

    private LengthClaims() {}

    static void run(Study study, Sheet sheet, Causes causes) {
        for (int length : GridTrial.LENGTHS) {
            GridTrial.steps(length)
                    .forEach(steps -> sheet.plot(
                            study, "errors", "chunks,steps", "error " + length + " " + steps, "n=" + length, steps));
        }
        Sheet.judge(
                study,
                CURB,
                "Common logarithms of the error, by length: " + sheet.told("error %s 100", GridTrial.LENGTHS),
                List.of(sheet.lead("error 1 100", "error 10 100")),
                "The order is the reverse of the paper's. One step of this grid is so simple that its model is "
                        + "almost exact, and has little error to compound, while a chunk's model must find the "
                        + "presses among ten actions. Too little training is not the cause. With four times as "
                        + "much, two further seeds give "
                        + causes.longerTraining() + ": both errors shrink, and the order stays.");
        Boards.plot(study, sheet, "lengths", GridTrial.BY_LENGTH);
        Boards.returns(study, sheet, "MAC", 1)
                .judge(
                        study,
                        MIDDLE,
                        "Shares solved, where MAC has n=10: " + Boards.told(study, sheet, GridTrial.BY_LENGTH, 1),
                        Boards.leads(study, sheet, "MAC", List.of("n=1", "n=25"), 1));
    }
}
