"""An environment that fails on its first step, in the way it is told to."""

import os
import subprocess
import sys
import time

import gymnasium
import numpy as np


class Faulty(gymnasium.Env):
    observation_space = gymnasium.spaces.Box(0, np.inf, (1,), np.float64)
    action_space = gymnasium.spaces.Discrete(2)

    def __init__(self, fault="none"):
        self.fault = fault

    def reset(self, *, seed=None, options=None):
        """The observation is the id of the process that must not outlive a failure."""
        if self.fault == "hang":
            helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
            return np.array([helper.pid]), {}
        return np.array([os.getpid()]), {}

    def step(self, action):
        print("the last words")
        if self.fault == "die":
            os._exit(7)
        if self.fault == "hang":
            time.sleep(120)
        if self.fault == "raise":
            raise ValueError("the joint is stuck")
        return np.array([np.nan if self.fault == "nan" else 1.0]), 1.0, True, False, {}


gymnasium.register("Faulty-v0", entry_point=Faulty)
