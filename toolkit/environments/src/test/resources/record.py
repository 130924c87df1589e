"""Records the episodes in this folder from Gymnasium."""

from pathlib import Path

import gymnasium
import numpy as np

# Each rule pumps energy in, so that its episode reaches the limits on speed or the end.
TASKS = {
    "mountain-car": ("MountainCar-v0", lambda state, step: 2 if state[1] >= 0 else 0),
    "cart-pole": ("CartPole-v1", lambda state, step: int(step % 7 < 4)),
    "acrobot": ("Acrobot-v1", lambda state, step: 1 if step % 9 == 0 else 2 if state[3] >= 0 else 0),
    "pendulum": ("Pendulum-v1", lambda state, step: np.array([np.sign(state[1]) * (1 + step % 3)])),
}

for name, (task, rule) in TASKS.items():
    world = gymnasium.make(task)
    seen, _ = world.reset(seed=3)
    world.unwrapped.state = np.array(world.unwrapped.state, dtype=np.float64)
    rows = [[-1, 0, 0, *world.unwrapped.state, *seen]]
    ended = cut = False
    while not (ended or cut):
        action = rule(world.unwrapped.state, len(rows))
        seen, reward, ended, cut, _ = world.step(action)
        rows.append([np.ravel(action)[0], reward, ended, *world.unwrapped.state, *seen])
    title = f"# Gymnasium {gymnasium.__version__}, {task}: action, reward, terminated, state, observation. Start first."
    lines = [title, *(",".join(repr(float(cell)) for cell in row) for row in rows)]
    (Path(__file__).parent / f"{name}.csv").write_text("\n".join(lines) + "\n")
