/** The search for the best shallow tree, given a score for each row and action. */
package vouch.learning.internal;
