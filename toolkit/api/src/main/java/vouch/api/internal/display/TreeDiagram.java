package vouch.api.internal.display;

import java.util.Collections;
import vouch.learning.TreePolicy;

/** Draws a tree from the left, with one line for each leaf, so that long rules have room. */
public final class TreeDiagram {

    private static final int LETTERS_ACROSS = 96;

    private final Drawing chart;
    private final int depth;
    private int leaves;

    private TreeDiagram(String title, TreePolicy tree) {
        chart = new Drawing(title, "", "")
                .rows(Collections.nCopies(2 * tree.rules().size(), ""));
        depth = tree.rules().stream()
                .mapToInt(rule -> rule.conditions().size())
                .max()
                .orElseThrow();
        leaves = 2 * tree.rules().size();
    }

    public static Drawing of(String title, TreePolicy tree) {
        TreeDiagram diagram = new TreeDiagram(title, tree);
        diagram.draw(tree.root(), 0);
        // An unseen series gives the axis its whole width.
        return diagram.chart.add(Drawing.Mark.BAND, "", new double[] {0, diagram.depth + 1}, new double[] {1, 1}, 0);
    }

    /** Draws a node in a column, and returns its height. */
    private double draw(TreePolicy.Node node, int column) {
        if (node instanceof TreePolicy.Branch branch) {
            double[] heights = {draw(branch.yes(), column + 1), draw(branch.no(), column + 1)};
            double middle = (heights[0] + heights[1]) / 2;
            for (int side = 0; side < 2; side++) {
                double end = (side == 0 ? branch.yes() : branch.no()) instanceof TreePolicy.Leaf ? depth : column + 1;
                chart.add(
                        Drawing.Mark.WHISKER,
                        "",
                        new double[] {column, column, end},
                        new double[] {middle, heights[side], heights[side]},
                        0);
                label(branch.condition().told(side == 0), column, heights[side] + 0.35);
            }
            return middle;
        }
        TreePolicy.Leaf leaf = (TreePolicy.Leaf) node;
        double height = leaves - 0.6;
        leaves -= 2;
        chart.add(Drawing.Mark.POINTS, leaf.action(), new double[] {depth}, new double[] {height}, 1);
        label(leaf.action(), depth, height + 0.25);
        label(Math.round(100 * leaf.share()) + "% of the rows", depth, height - 0.3);
        return height;
    }

    private void label(String text, int column, double height) {
        chart.add(
                Drawing.Mark.LABEL,
                Theme.fitted(text, LETTERS_ACROSS / (depth + 1)),
                new double[] {column + 0.5},
                new double[] {height},
                0);
    }
}
