"""Writes a network of PyTorch, and adds its own probabilities to the rows. Run it after write_scikit_learn.py."""

import onnx
import pandas as pd
import torch

torch.manual_seed(1)
rows = pd.read_csv("rows.csv")
inputs = torch.tensor(rows[["past spend", "age"]].to_numpy(), dtype=torch.float32)
network = torch.nn.Sequential(torch.nn.Linear(2, 8), torch.nn.Tanh(), torch.nn.Linear(8, 3), torch.nn.Softmax(1)).eval()
torch.onnx.export(network, (inputs[:1],), "network.onnx", input_names=["input"], opset_version=17, dynamo=False)
model = onnx.load("network.onnx")
onnx.helper.set_model_props(model, {"features": "past spend,age", "actions": "none,call,mail"})
onnx.save(model, "network.onnx")
rows[["network_none", "network_call", "network_mail"]] = network(inputs).detach().numpy()
rows.to_csv("rows.csv", index=False)
