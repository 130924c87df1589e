package vouch.estimators;

import vouch.method.Classifier;
import vouch.method.Regressor;

/** A model that can predict both numbers and classes, and so serves for rewards and for the logging policy. */
public interface SupervisedModel extends Regressor, Classifier {
    @Override
    String name();
}
