package vouch.internal;

/**
 * The count, mean and variance of a stream of numbers. Two of them merge into that of the joined stream (Chan, Golub
 * and LeVeque's update), and neither step subtracts large sums of squares.
 */
public final class Moments {
    private long count;
    private double mean;
    private double squares;

    /** The moments of an array. */
    public static Moments of(double[] values) {
        Moments moments = new Moments();
        for (double value : values) {
            moments.add(value);
        }
        return moments;
    }

    /** Takes in one number. */
    public void add(double value) {
        double gap = value - mean;
        mean += gap / ++count;
        squares += gap * (value - mean);
    }

    /** Takes in all the numbers that another has seen. */
    public void merge(Moments other) {
        if (other.count == 0) {
            return;
        }
        double gap = other.mean - mean;
        double share = (double) other.count / (count + other.count);
        squares += other.squares + count * share * gap * gap;
        mean += gap * share;
        count += other.count;
    }

    /** How many numbers were seen. */
    public long count() {
        return count;
    }

    /** Their mean. */
    public double mean() {
        return mean;
    }

    /** Their variance with divisor n - 1; infinite for fewer than two numbers, which say nothing about it. */
    public double variance() {
        return count < 2 ? Double.POSITIVE_INFINITY : squares / (count - 1);
    }

    /** The standard error of the mean. */
    public double standardError() {
        return Math.sqrt(variance() / count);
    }
}
