package vouch.repro.morec;

import java.util.List;
import java.util.Map;
import vouch.api.Learning;
import vouch.bounds.Sample;
import vouch.log.Log;
import vouch.neural.DynamicsReward;
import vouch.neural.Mopo;
import vouch.neural.Neural;
import vouch.neural.dynamics.DynamicsRewardTrainer;
import vouch.repro.Claim;
import vouch.repro.Study;
import vouch.repro.models.ReplayRun;
import vouch.repro.models.ReplayTask;
import vouch.repro.models.ReplayTrial;
import vouch.repro.models.Returns;
import vouch.repro.models.Sheet;
import vouch.simulation.TransitionFilter;

/** MOPO on the replay log of HalfCheetah, without and with MOREC's filter and long rollouts. */
final class CheetahClaim {
    private static final Claim LEARNS = Claim.onSubstitute(
                    6,
                    "Tables 2, 3 and 15",
                    "The filter improves MOPO and MOBILE",
                    "Mean D4RL scores of 83.7 and 82.8, to 70.3 and 80.0. On HalfCheetah's replay log MOPO goes "
                            + "from 72.1 to 76.5, which is about 550 in return",
                    "On HalfCheetah, MOREC-MOPO beats MOPO. SlipRunner, where MOBILE is tried too, is only reported.",
                    ReplayTrial.SETTING
                            + " Both share the ensemble, a weight of 1 and 50,000 updates. MOREC has the "
                            + "paper's 2,000 rollouts of up to 100 steps and its temperature of 0.1, "
                            + "but ten discriminators of 2 × 128 units. A distrusted step cuts its rollout. A "
                            + "trial of 10,000 updates on another seed showed that it learns.")
            .revised(ReplayTrial.MOVED);

    private static final List<String> LEARNERS = List.of("MOPO", "MOREC-MOPO");
    private static final int UPDATES = 50_000;

    private CheetahClaim() {}

    private static Map<String, Double> trial(ReplayTrial replay) {
        Study study = replay.trial().study();
        Log log = replay.log();
        long seed = replay.run().seed();
        DynamicsRewardTrainer small = MorecPaper.reward(replay.trial(), 128);
        DynamicsRewardTrainer trainer = study.isPaperScale() ? small : small.snapshots(10, 10);
        DynamicsReward reward = replay.run()
                .checkpoint("dynamics-reward")
                .map(file -> trainer.fit(log, seed, file))
                .orElseGet(() -> trainer.fit(log, seed));
        Mopo mopo = replay.inModel(Neural.mopo(), UPDATES);
        Learning filtered = replay.run()
                .learn(
                        "morec",
                        mopo.rollouts(
                                        study.size("replay.rollouts", 2, 2_000, 2_000),
                                        study.size("replay.rolloutLength", 2, 100, 100))
                                .filter(TransitionFilter.by(reward)
                                        .temperature(0.1)
                                        .stoppingBelow(MorecPaper.LEVEL)));
        return Map.of(
                "MOPO", replay.score(mopo.name(), mopo, log),
                "MOREC-MOPO", filtered.curve(ReplayRun.SCORE).last(),
                "length", filtered.curve("rollout length").last(),
                "floor", replay.floor());
    }

    static void run(Study study, String onRunner) {
        Sheet sheet = Sheet.replayed(
                study,
                "replay",
                ReplayTask.HALF_CHEETAH,
                Sheet.joined(LEARNERS, List.of("length", "floor")),
                CheetahClaim::trial);
        LEARNERS.forEach(name -> sheet.plot(study, "cheetah", "policy,of", name, name, "return"));
        Sample gain = sheet.lead("MOREC-MOPO", "MOPO");
        new Returns(sheet.get("MOREC-MOPO"), sheet.get("floor"))
                .judge(
                        study,
                        LEARNS,
                        "Returns on HalfCheetah: " + sheet.told("%s", LEARNERS) + ", a gain of " + Sheet.told(gain)
                                + ". MOREC's last rollouts had " + sheet.told("length") + " steps. On SlipRunner: "
                                + onRunner,
                        List.of(gain),
                        "The seeds give " + sheet.each("%s", LEARNERS)
                                + ". One run is above MOPO, one collapses after 35,000 updates, and in one the "
                                + "critic diverges within 10,000. That one also diverges if a "
                                + "distrusted step ends the episode, as in the authors' "
                                + "program, so cutting it is not the cause. Our "
                                + "discriminators are far smaller than the "
                                + "paper's, and our actor's rate is "
                                + "MOPO's, three times the "
                                + "paper's. Neither was "
                                + "tried otherwise.");
    }
}
