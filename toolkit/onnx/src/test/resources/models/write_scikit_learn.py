"""Writes made-up rows, models of scikit-learn, and their own predictions. Run it in this folder."""

import numpy as np
import pandas as pd
from skl2onnx import to_onnx
from sklearn.compose import make_column_transformer
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder

random = np.random.default_rng(1)
rows = pd.DataFrame({"age": random.integers(18, 80, 60), "past spend": random.random(60).round(2)}).astype("float32")
rows["region"] = random.choice(["north", "süd", "west"], 60)
rows["action"] = random.choice(["call", "mail", "none"], 60)
best = np.where(rows.region == "süd", "call", np.where(rows.age > 45, "mail", "none"))
rows["reward"] = (rows.action == best).astype(int)


def write(name, model, inputs, **options):
    with open(f"{name}.onnx", "wb") as file:
        file.write(to_onnx(model, inputs[:1], target_opset={"": 17, "ai.onnx.ml": 3}, **options).SerializeToString())


def encoded(columns, model):
    return make_pipeline(make_column_transformer((OneHotEncoder(), columns), remainder="passthrough"), model)


named = rows[["region", "past spend", "age"]]
forest = encoded(["region"], RandomForestClassifier(5, max_depth=3, random_state=1)).fit(named, best)
write("forest", forest, named)

matrix = rows[["age", "past spend"]].to_numpy()
logistic = LogisticRegression(max_iter=1000).fit(matrix, best)
write("logistic", logistic, matrix)

acted = rows[["action", "region", "age"]]
ridge = encoded(["action", "region"], Ridge()).fit(acted, rows.reward)
write("rewards", ridge, acted)

predictions = {"forest": forest.predict(named), "logistic": logistic.predict(matrix)}
predictions |= {f"q_{action}": ridge.predict(acted.assign(action=action)) for action in ("call", "mail", "none")}
rows.assign(**predictions).to_csv("rows.csv", index=False)
