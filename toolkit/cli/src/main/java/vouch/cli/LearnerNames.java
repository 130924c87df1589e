package vouch.cli;

import java.util.Locale;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.learning.Learners;
import vouch.method.Learner;
import vouch.neural.Neural;

/** The words that stand for learners on the command line. */
final class LearnerNames {

    static final String FORMS =
            "tree:DEPTH, fqi, bc, dqn, neural-fqi, cql, iql, td3+bc, rebrac, edac, cal-ql, awac, crr, bcq, bear, brac, "
                    + "sac, mbpo, mopo, mobile or combo";

    private LearnerNames() {}

    static Learner learner(String word) {
        String name = word.strip().toLowerCase(Locale.ROOT);
        if (name.matches("tree(:\\d{1,9})?")) {
            return Learners.policyTree(name.equals("tree") ? 2 : Integer.parseInt(name.substring("tree:".length())));
        }
        return switch (name) {
            case "fqi" -> Learners.fqi();
            case "bc" -> Neural.bc();
            case "dqn" -> Neural.dqn();
            case "neural-fqi" -> Neural.neuralFqi();
            case "cql" -> Neural.cql();
            case "iql" -> Neural.iql();
            case "td3+bc" -> Neural.td3Bc();
            case "rebrac" -> Neural.rebrac();
            case "edac" -> Neural.edac();
            case "cal-ql" -> Neural.calQl();
            case "awac" -> Neural.awac();
            case "crr" -> Neural.crr();
            case "bcq" -> Neural.bcq();
            case "bear" -> Neural.bear();
            case "brac" -> Neural.brac();
            case "sac" -> Neural.sac();
            case "mbpo" -> Neural.mbpo();
            case "mopo" -> Neural.mopo();
            case "mobile" -> Neural.mobile();
            case "combo" -> Neural.combo();
            default -> throw new VouchException("There is no learner " + Text.quote(word) + ". Use " + FORMS + ".");
        };
    }
}
