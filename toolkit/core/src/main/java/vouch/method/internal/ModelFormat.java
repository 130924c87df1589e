package vouch.method.internal;

import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import vouch.core.VouchException;
import vouch.log.Log;
import vouch.method.ValueModel;
import vouch.policy.Policy;

/** A format in which other programs keep models. Its code lies in an optional module. */
public interface ModelFormat {

    Policy policy(Path file);

    ValueModel rewardModel(Path file);

    /** A log lends its features and actions to a policy that does not know them. */
    void export(Policy policy, @Nullable Log log, Path file);

    static boolean isOnnx(String file) {
        return file.toLowerCase(Locale.ROOT).endsWith(".onnx");
    }

    static ModelFormat onnx() {
        try {
            return Class.forName("vouch.onnx.OnnxFormat")
                    .asSubclass(ModelFormat.class)
                    .getConstructor()
                    .newInstance();
        } catch (ClassNotFoundException absent) {
            throw new VouchException(
                    "ONNX needs an optional module. Run ./vouch add onnx and restart any notebook, or add vouch-onnx "
                            + "to the class path.",
                    absent);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("vouch-onnx cannot be started", e);
        }
    }
}
