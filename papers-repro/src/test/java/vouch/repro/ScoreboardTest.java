package vouch.repro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import vouch.selection.Selectors;

class ScoreboardTest {
    @Test
    void savedScoresGiveTheRegretsWorkedOutByHand() {
        double[] row = {1, 7, 4, 0, 9, Double.NaN, 5, 2, 0, 3, 2, 1};
        Scoreboard board = new Scoreboard(List.of(Scoreboard.TRUTH, "rough", "fine"), row);

        assertThat(board.gap()).isEqualTo(7);
        // The rough scores order the true values as 1, 4, 0 and 7, and the fine ones as 7, 4, 0 and 1.
        assertThat(board.regret("rough")).isEqualTo(6);
        assertThat(board.regret("fine")).isZero();
        assertThat(board.spearman("rough")).isCloseTo(-0.4, within(1e-12));
        assertThat(board.regret(
                        Selectors.twoStage(board.saved("rough"), board.saved("fine"))
                                .keeping(2),
                        1))
                .isEqualTo(3);
        assertThat(board.only(1, 4).regret("rough")).isEqualTo(3);
    }
}
