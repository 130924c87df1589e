package vouch.neural;

import java.util.function.Function;
import java.util.function.Supplier;
import vouch.neural.internal.Adam;
import vouch.neural.internal.Blueprint;
import vouch.neural.internal.Distribution;
import vouch.neural.internal.Network;
import vouch.neural.internal.Parts;
import vouch.neural.internal.Step;
import vouch.neural.internal.Tensor;
import vouch.neural.internal.Torch;

/** A dynamics model as PPO's agent: it sees a state and an action, and its own action is the scaled change. */
final class ModelAgent {
    private static final double CLIP = 0.2;
    private static final double VALUE_RATE = 1e-3;

    private final Function<Tensor, Distribution.Normal> choice;
    private final Adam optimiser;
    private final Network critic;
    private final Adam criticOptimiser;

    ModelAgent(Parts parts, Function<Tensor, Distribution.Normal> choice, Adam optimiser, Blueprint critic) {
        this.choice = choice;
        this.optimiser = optimiser;
        this.critic = parts.network("model critic", critic, 1);
        this.criticOptimiser = parts.adam("model critic", this.critic.weights(), VALUE_RATE);
    }

    Tensor values(Tensor inputs) {
        return critic.fixed().apply(inputs);
    }

    /** Takes several steps on the whole batch. The anchor is a further loss, worked out anew for each. */
    void improve(Tensor inputs, Tensor drawn, Tensor returns, int steps, Supplier<Tensor> anchor, Step step) {
        Tensor advantages = OnPolicyLearner.standardised(returns.minus(values(inputs)));
        Tensor before = choice.apply(inputs).logDensity(drawn).fixed();
        for (int i = 0; i < steps; i++) {
            Torch.scoped(() -> {
                // A narrow model's ratio can overflow after one step, and then has no gradient to lose.
                Tensor ratio = choice.apply(inputs)
                        .logDensity(drawn)
                        .minus(before)
                        .atMost(10)
                        .exp();
                step.minimise("model loss", optimiser, anchor.get().minus(Ppo.gain(ratio, advantages, CLIP)));
                step.minimise(
                        "model critic loss",
                        criticOptimiser,
                        critic.apply(inputs).minus(returns).squared().mean());
            });
        }
    }
}
