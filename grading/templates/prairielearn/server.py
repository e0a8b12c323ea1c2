"""Draws the variant that the page shows and that the grader then marks."""

import random
from typing import Any

VARIANTS = 1


def generate(data: dict[str, Any]) -> None:
    variant = random.randrange(VARIANTS)
    data["params"]["variant"] = variant
    data["params"][f"variant_{variant}"] = True
