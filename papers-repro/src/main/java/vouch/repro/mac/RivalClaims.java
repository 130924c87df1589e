package vouch.repro.mac;

import java.util.List;
import vouch.repro.Claim;
import vouch.repro.Study;
import vouch.repro.models.Sheet;

/** MAC against other learners, and on logs that suit it less. */
final class RivalClaims {
    private static final String RIVALS =
            Boards.SETTING + " F-MPC shares MAC's clone. MOPO and MOBILE take 8,000 updates "
                    + "with half of each batch imagined, and IQL takes 10,000. The baselines that the paper "
                    + "quotes from other work are left out.";
    private static final Claim LONG = Claim.onSubstitute(
            3,
            "Table 1",
            "It is the best model-based method on long tasks",
            "100, 30 and 99% on cube-double, cube-octuple and puzzle-4x5, where the others reach at most 37, 0 and 1%",
            "On boards that need three presses or more, MAC beats cloning, F-MPC, and MOPO at each of three penalties.",
            RIVALS);
    private static final Claim REWARDS = Claim.onSubstitute(
                    4,
                    "Table 2",
                    "It does best on four of five suites with rewards",
                    "78% to FQL's 17% on puzzle-4x4, but 20% to 30% on puzzle-3x3",
                    "Paid by the lit lights, MAC beats IQL and cloning in the share of boards solved.",
                    RIVALS)
            .revised("It left out IQL, the one rival that learns values.");
    private static final Claim LIMITS = Claim.onSubstitute(
            7,
            "Tables 1 and 14",
            "It does poorly where chunks are hard to model and to clone",
            "No success on humanoidmaze-giant, and a total of 771 on D4RL to MOBILE's 960",
            "MAC from play beats MAC from as many uniform actions, in the share of boards solved. Hopper is only "
                    + "reported.",
            Boards.SETTING + " Hopper has 30,000 regenerated medium steps.");

    private RivalClaims() {}

    static void run(Study study, Sheet sheet, Sheet hopper, Causes causes) {
        List<String> rivals = Sheet.joined(List.of("cloning", "F-MPC"), GridTrial.MOPOS);
        Boards.plot(study, sheet, "rivals", List.of("MAC", "first action", "F-MPC", "cloning", "MOPO 1.0", "MOBILE"));
        Boards.returns(study, sheet, "MAC", 3)
                .judge(
                        study,
                        LONG,
                        "Shares solved: "
                                + Boards.told(study, sheet, Sheet.joined(List.of("MAC"), rivals, List.of("MOBILE")), 3)
                                + ". Taking only the first action of each chunk, MAC solves "
                                + Sheet.told(Boards.solved(study, sheet, "first action", 3)),
                        Boards.leads(study, sheet, "MAC", rivals, 3),
                        "MAC beats cloning, MOPO and MOBILE, but not F-MPC. F-MPC draws from the flow itself, "
                                + "and MAC from the "
                                + "distilled network, whose chunks press under half as often at this size. Two further "
                                + "seeds give "
                                + causes.sameProposals()
                                + ", so the distillation explains a part of the gap. The likely cause of the "
                                + "rest is the model, which on a tuning seed got the lights right after every logged "
                                + "chunk, but after only a fifth of the distilled ones.");
        Boards.plot(study, sheet, "rewards", GridTrial.REWARDED);
        Boards.returns(study, sheet, "MAC on rewards", 1)
                .judge(
                        study,
                        REWARDS,
                        "Shares solved: " + Boards.told(study, sheet, GridTrial.REWARDED, 1),
                        Boards.leads(study, sheet, "MAC on rewards", List.of("IQL", "cloning"), 1));
        List<String> logs = List.of("MAC", "random log");
        Boards.plot(study, sheet, "logs", logs);
        Boards.returns(study, sheet, "MAC", 1)
                .judge(
                        study,
                        LIMITS,
                        "Shares solved: " + Boards.told(study, sheet, logs, 1) + ". Presses in ten logged steps: "
                                + sheet.told("log rate") + " and " + sheet.told("random rate") + ". Returns on Hopper: "
                                + hopper.told("%s", Sheet.crossed(HopperRun.LEARNERS, HopperRun.WAYS)) + ", and "
                                + Sheet.rounded(hopper.mean("log"), 3) + " in the log",
                        Boards.leads(study, sheet, "MAC", List.of("random log"), 1));
    }
}
