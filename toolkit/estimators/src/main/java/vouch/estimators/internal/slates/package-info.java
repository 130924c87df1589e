/** The weights and models that only ranked lists have. */
package vouch.estimators.internal.slates;
