package vouch.environments;

import java.util.List;
import tech.tablesaw.api.Table;
import vouch.internal.Check;
import vouch.internal.Lazy;
import vouch.internal.Text;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.log.StateSpace;
import vouch.simulation.Environment;
import vouch.simulation.ExactEnvironment;

/** The benchmark environments. */
public final class Environments {
    private static final Lazy<TabularEnvironment> SEPSIS = new Lazy<>(Sepsis::create);

    private Environments() {}

    /** The 4 by 4 grid of Thomas, Theocharous and Ghavamzadeh (2015), with a horizon of 10. */
    public static TabularEnvironment gridworld() {
        return gridworld(4, 10);
    }

    /**
     * A square grid, numbered row by row, to be crossed from the top left to the bottom right. The actions are up,
     * down, left and right. Walls block, and every step pays −1.
     */
    public static TabularEnvironment gridworld(int side, int horizon) {
        return SmallWorlds.gridworld(side, horizon);
    }

    /**
     * The 4 by 4 maze of Thomas and Brunskill (2016), numbered row by row, with a horizon of 100. A step pays by the
     * cell that it ends in: −10 for cell 5, 1 for cell 13, 10 for the goal at 15, and otherwise −1.
     */
    public static TabularEnvironment maze() {
        return SmallWorlds.maze();
    }

    /**
     * ModelFail, from Thomas and Brunskill (2016): two steps that look alike. The second pays 1 if the first action was
     * 0, and otherwise −1. No model of the observations can learn that.
     */
    public static TabularEnvironment modelFail() {
        return SmallWorlds.modelFail();
    }

    /**
     * ModelWin, from the same paper: 20 steps over three states. In state 0, action 0 wins 1 with chance 0.4 and action
     * 1 with chance 0.6; otherwise it loses 1. The next step leads back and pays nothing. A model learns it easily.
     */
    public static TabularEnvironment modelWin() {
        return SmallWorlds.modelWin();
    }

    /**
     * The sepsis simulator of Oberst and Sontag (2019), as Tang and Wiens (2021) use it: 1,440 states, eight mixes of
     * antibiotics, ventilation and vasopressors, and a discount of 0.99. It is a benchmark, not a clinical model.
     *
     * <p>Tang and Wiens pay 1 for discharge and −1 for death one step after they happen. Here ±0.99 is paid at once,
     * which gives the same returns without a row that has no decision. The task has no horizon, and rollouts are cut
     * off after 19 decisions. {@code withHorizon(19)} makes it the task that the logs show.
     */
    public static TabularEnvironment sepsis() {
        return SEPSIS.get();
    }

    /** A synthetic contextual bandit with five actions and four features. */
    public static SyntheticBandit syntheticBandit() {
        return syntheticBandit(5, 4, 1);
    }

    /** A synthetic contextual bandit whose contexts and click rates are drawn from a seed. */
    public static SyntheticBandit syntheticBandit(int actions, int features, long seed) {
        return new SyntheticBandit(actions, features, seed);
    }

    /** Mountain car with a horizon of 200. */
    public static Environment mountainCar() {
        return mountainCar(200);
    }

    /** Mountain car: left, coast or right, and −1 a step until the car reaches the hilltop. */
    public static Environment mountainCar(int horizon) {
        return MountainCar.create(horizon);
    }

    /**
     * A substitute for the simplified mountain car of Thomas, Theocharous and Ghavamzadeh (2015), whose details are not
     * published. The car starts at rest at −0.5, and each of at most 20 decisions is held for 20 ticks and pays −1.
     */
    public static Environment heldMountainCar() {
        return MountainCar.held();
    }

    /**
     * A substitute for the same authors' proprietary marketing simulator: 20 independent choices between two ads, whose
     * click rates give the paper's values. Uniform choice earns 0.0765, and the better ad three times in four 0.086.
     */
    public static TabularEnvironment marketing() {
        return SmallWorlds.marketing();
    }

    /** One of three synthetic experiments for threshold policies, numbered from 1. */
    public static ThresholdWorld thresholdWorld(int number) {
        return new ThresholdWorld(number);
    }

    /** Cart pole with a horizon of 500. */
    public static Environment cartPole() {
        return cartPole(500);
    }

    /** Cart pole: left or right, and 1 a step until the pole falls or the cart leaves the track. */
    public static Environment cartPole(int horizon) {
        return CartPole.create(horizon);
    }

    /**
     * Gymnasium's Pendulum-v1: 200 steps in which to swing a rod upright with a torque from −2 to 2. Each costs the
     * squared angle, and a little for speed and torque.
     */
    public static Environment pendulum() {
        return pendulum(200);
    }

    /** The pendulum with another horizon. */
    public static Environment pendulum(int horizon) {
        return Pendulum.create(horizon);
    }

    /** Gymnasium's Acrobot-v1, with its horizon of 500. */
    public static Environment acrobot() {
        return acrobot(500);
    }

    /** Two hanging links, driven at the elbow. Every step pays −1 but the one that lifts the tip above the line. */
    public static Environment acrobot(int horizon) {
        return Acrobot.create(horizon);
    }

    /** Cart-pole swing-up with a horizon of 500, in which leaving the track pays −100. */
    public static Environment swingUp() {
        return swingUp(500, -100);
    }

    /**
     * Cart-pole swing-up with the constants of Duan, Chen, Houthooft, Schulman and Abbeel (2016), on the equations of
     * motion in place of their physics engine. A force from −10 to 10 drives the cart. The pole starts hanging, and
     * each step pays the cosine of its angle. Going over 3 from the centre ends the episode with the crash reward.
     */
    public static Environment swingUp(int horizon, double crashReward) {
        return SwingUp.create(horizon, Check.finite(crashReward, "The crash reward"));
    }

    /** Each environment with its usual settings. */
    public static List<Environment> allEnvironments() {
        return List.of(
                gridworld(),
                maze(),
                modelFail(),
                modelWin(),
                sepsis(),
                syntheticBandit(),
                mountainCar(),
                cartPole(),
                pendulum(),
                acrobot(),
                swingUp(),
                heldMountainCar(),
                marketing(),
                targetedMarketing(20),
                guardrailWorld(),
                messaging(),
                thresholdWorld(1),
                thresholdWorld(2),
                thresholdWorld(3));
    }

    static String describe(Environment environment) {
        StateSpace states = environment.states();
        return environment.name() + ": "
                + (states.isDiscrete() ? Text.count(states.count(), "state") : Text.count(states.width(), "feature"))
                + ", "
                + Text.count(
                        environment.actions().size(),
                        environment.actions().isDiscrete() ? "action" : "continuous action")
                + ", "
                + (environment.horizon().isPresent() ? "horizon " : "logs cut off at ")
                + environment.timeLimit() + ", discount " + Text.exact(environment.discount())
                + (environment instanceof ExactEnvironment ? ", exact values" : "");
    }

    /**
     * The marketing substitute with a feature u, uniform on [−1, 1] for each visitor. Ad "a" is the better one where u
     * is positive, and ad "b" elsewhere. Both click rates are multiplied by a factor, since rare clicks need huge logs.
     */
    public static ExactEnvironment targetedMarketing(double factor) {
        return new TargetedMarketing(factor);
    }

    /**
     * The synthetic experiment of Cho, Pop, Evnine and Kallus (2025). The features x1, x2 and x3 are uniform on [0, 1].
     * Under action a, the goal y1 is 1 with chance (1 − a x2) / 2, and y2 with chance (1 + a x1 x3) / 2.
     */
    public static GuardrailWorld guardrailWorld() {
        return GuardrailWorld.synthetic();
    }

    /**
     * A substitute for the same paper's private study of text messages. The features x1 and x2 are uniform on [0, 1].
     * Under action a, the goal "retention" is 1 with chance 0.5 + 0.2 (1 − a) x1, and "cost" with chance 0.2 + 0.4 (1 −
     * a) x2.
     */
    public static GuardrailWorld messaging() {
        return GuardrailWorld.messaging();
    }

    /** Labelled examples as a bandit whose truth is known. Read them with {@code loadLabelled(column)}. */
    public static ClassificationBandit classification(Log examples) {
        return new ClassificationBandit(examples, 0);
    }

    /** The same for a table, whose other columns are the features. */
    public static ClassificationBandit classification(Table examples, String label) {
        return classification(LogReader.of(examples).loadLabelled(label));
    }
}
