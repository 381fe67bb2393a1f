"""Likelihoods for the external benchmark."""

import math
import time
from typing import Any

LOG_TWO_PI = math.log(2 * math.pi)


def nothing(p: dict[str, Any]) -> float:
    return 0.0


def mean(p: dict[str, Any]) -> float:
    return -0.5 * ((p["x"] - 1) ** 2 + LOG_TWO_PI)


def sleeps(p: dict[str, Any]) -> float:
    time.sleep(0.001)
    return mean(p)


def works(p: dict[str, Any]) -> float:
    """About a millisecond of Python's own arithmetic, which holds the GIL."""
    sum(i * i for i in range(25_000))
    return mean(p)
