package vouch.neural;

import java.util.List;
import vouch.method.Estimator;

/**
 * Everything that trains a network, with its usual settings. Learners go to {@code Vouch.learn}. Their default numbers
 * of updates suit a first look on a CPU, where papers use about a million.
 */
public final class Neural {
    private Neural() {}

    /** Dense hidden layers of these widths. With none, the network is linear. */
    public static Architecture mlp(int... widths) {
        return Architecture.mlp(widths);
    }

    /** Behaviour cloning, from a log with any actions. */
    public static Bc bc() {
        return new Bc();
    }

    /** Double DQN, from an environment or a log with discrete actions. */
    public static Dqn dqn() {
        return new Dqn();
    }

    /** Neural fitted Q iteration, from a log with discrete actions. */
    public static NeuralFqi neuralFqi() {
        return new NeuralFqi();
    }

    /** Soft actor-critic, from an environment or a log with continuous actions. */
    public static Sac sac() {
        return new Sac();
    }

    /** Proximal policy optimisation, from an environment with any actions. */
    public static Ppo ppo() {
        return new Ppo();
    }

    /** Trust region policy optimisation, from an environment with any actions. */
    public static Trpo trpo() {
        return new Trpo();
    }

    /** TD3+BC, from a log with continuous actions. */
    public static Td3Bc td3Bc() {
        return new Td3Bc();
    }

    /** Batch-constrained Q-learning, from a log with continuous actions. */
    public static Bcq bcq() {
        return new Bcq();
    }

    /** Conservative Q-learning, from a log with any actions. */
    public static Cql cql() {
        return new Cql();
    }

    /** Implicit Q-learning, from a log with continuous actions. */
    public static Iql iql() {
        return new Iql();
    }

    /** Advantage-weighted actor-critic, from a log or an environment with continuous actions. */
    public static Awac awac() {
        return new Awac();
    }

    /** Critic-regularised regression, from a log with continuous actions. */
    public static Crr crr() {
        return new Crr();
    }

    /** A policy's action values by FQE with a network, as in {@code fqe(neuralFqe())}. */
    public static NeuralFqe neuralFqe() {
        return new NeuralFqe();
    }

    /** A regressor and classifier, as in {@code doublyRobust(network())} or {@code estimatePropensities(network())}. */
    public static NeuralModel network() {
        return new NeuralModel();
    }

    /** A learner of dynamics, as in {@code modelBased(gaussianEnsemble())}. */
    public static GaussianEnsemble gaussianEnsemble() {
        return new GaussianEnsemble();
    }

    /** PAS-IF, which chooses among these estimators for a bandit log, such as those of {@code auto().candidates()}. */
    public static PasIf pasIf(List<? extends Estimator> candidates) {
        return new PasIf(candidates);
    }
}
