/** Weights and models over the attributes of the actions, for catalogues too large to cover item by item. */
package vouch.estimators.internal.catalogue;
