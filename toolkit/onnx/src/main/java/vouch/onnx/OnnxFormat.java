package vouch.onnx;

import ai.onnx.proto.OnnxMl;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import vouch.core.VouchException;
import vouch.core.internal.Internal;
import vouch.core.internal.store.AtomicFile;
import vouch.log.Log;
import vouch.method.ValueModel;
import vouch.method.internal.ModelFormat;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** The entry to this module. */
@Internal
public final class OnnxFormat implements ModelFormat {

    /** The other modules find it by its name. */
    public OnnxFormat() {}

    @Override
    public Policy policy(Path file) {
        OnnxModel model = new OnnxModel(file);
        return Policies.remembering(new OnnxPolicy(model), model.metadata.trainingLogs());
    }

    @Override
    public ValueModel rewardModel(Path file) {
        return new OnnxRewardModel(new OnnxModel(file));
    }

    @Override
    public void export(Policy policy, @Nullable Log log, Path file) {
        OnnxMl.ModelProto model;
        try {
            model = new PolicyGraph(policy, log).model();
        } catch (VouchException e) {
            throw new VouchException("The policy cannot be written to " + file + ". " + e.getMessage(), e);
        }
        AtomicFile.save(file, model::writeTo);
    }
}
