package vouch.neural;

import vouch.neural.internal.Adam;
import vouch.neural.internal.Batch;
import vouch.neural.internal.Network;
import vouch.neural.internal.Step;
import vouch.neural.internal.Tensor;
import vouch.policy.Policy;

/** A network with a value for each discrete action, and a target that is a copy from some updates ago. */
abstract class QNetwork implements Agent {
    final Workshop shop;
    final Network online;
    final Network target;
    private final Adam optimiser;
    private final int period;

    QNetwork(Workshop shop, int period) {
        this.shop = shop;
        this.online = shop.critic("critic", shop.states(), shop.actions(), 1);
        this.target = shop.parts().target("critic target", online);
        this.optimiser = shop.adam("critic", online);
        this.period = period;
    }

    /** The loss, given the values of all actions and of the logged ones. */
    abstract Tensor loss(Batch batch, Tensor values, Tensor taken, Step step);

    /** Huber's loss against Double DQN's target: the network picks the next action, and the target values it. */
    final Tensor doubleError(Batch batch, Tensor taken) {
        Tensor picks = online.fixed().apply(batch.next()).among(batch.nextLegal());
        Tensor gap = taken.minus(
                        batch.backUp(shop.discount(), target.apply(batch.next()).whereGreatest(picks)))
                .abs();
        Tensor near = gap.atMost(1);
        return near.squared().times(0.5).plus(gap.minus(near)).mean();
    }

    @Override
    public final void learn(Batch batch, Step step) {
        Tensor values = online.apply(batch.states());
        Tensor taken = values.times(batch.actions()).rowSums();
        step.report(Workshop.VALUE, taken.fixed().mean().number());
        step.minimise("critic loss", optimiser, loss(batch, values, taken, step));
        if (step.completes(period)) {
            target.follow(online, 1);
        }
    }

    @Override
    public final Policy policy() {
        return shop.policy(NeuralPolicy.Head.GREEDY, online.freeze());
    }
}
