/** ONNX models as policies and reward models, and policies as ONNX models. Users reach them through {@code Vouch}. */
package vouch.onnx;
