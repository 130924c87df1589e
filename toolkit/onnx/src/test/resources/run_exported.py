"""Runs each model of a folder on its rows in Python's onnxruntime, and writes what it gives beside it."""

import csv
import json
import sys
from pathlib import Path

import numpy as np
import onnxruntime

for model in Path(sys.argv[1]).glob("*.onnx"):
    rows = list(csv.DictReader(model.with_suffix(".csv").read_text(encoding="utf-8").splitlines()))
    session = onnxruntime.InferenceSession(model)
    feeds = {
        column.name: np.array([[row[column.name]] for row in rows], dtype=object)
        if column.type == "tensor(string)"
        else np.array([[row[column.name] or "nan"] for row in rows], dtype=np.float32)
        for column in session.get_inputs()
    }
    names = [output.name for output in session.get_outputs()]
    outputs = {name: values.tolist() for name, values in zip(names, session.run(names, feeds), strict=True)}
    model.with_suffix(".json").write_text(json.dumps(outputs), encoding="utf-8")
