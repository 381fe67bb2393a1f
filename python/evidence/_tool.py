"""Finds the tool, and turns keywords into its flags and back."""

import difflib
import os
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict


class EvidenceError(Exception):
    """A model or an option that cannot be used. The message names the cause."""


class Options(TypedDict, total=False):
    """The options of `evidence run`, and whether to show a progress bar. None leaves the default."""

    tolerance: float | None
    seed: int | None
    effort: float | None
    surrogate: bool | None
    method: str | None
    max_evaluations: float | None
    max_time: float | str | None
    nan_as_zero: bool | None
    checkpoint: str | os.PathLike[str] | None
    report: str | os.PathLike[str] | None
    save_draws: str | os.PathLike[str] | None
    save_format: str | None
    progress: bool | None


_KEYWORDS = {"--" + keyword.replace("_", "-"): keyword for keyword in [*Options.__annotations__, "shared"]}


def find_tool() -> str:
    """The one that EVIDENCE_TOOL names, or else the wheel's, or else the first on the PATH."""
    if named := os.environ.get("EVIDENCE_TOOL"):
        if found := shutil.which(named):
            return found
        raise EvidenceError(f"EVIDENCE_TOOL is {named}, which is not a program.")
    if found := shutil.which("evidence", path=Path(__file__).parent / "tool") or shutil.which("evidence"):
        return found
    raise EvidenceError(
        "The evidence tool was not found. Install the wheel for your platform, which holds it, "
        "or put the tool on the PATH, or name it with EVIDENCE_TOOL."
    )


def check_options(options: Mapping[str, object], *others: str) -> None:
    """Refuses a keyword that is no option, and suggests the nearest of those and the others."""
    for keyword in options.keys() - Options.__annotations__.keys():
        near = difflib.get_close_matches(keyword, [*Options.__annotations__, *others], n=1)
        raise TypeError(f"There is no option {keyword!r}." + (f" Did you mean {near[0]!r}?" if near else ""))


def flags(options: Mapping[str, object]) -> list[str]:
    words = []
    for keyword, value in options.items():
        flag = "--" + keyword.replace("_", "-")
        if keyword == "surrogate" and value is not None:
            words += [flag, "on" if value else "off"]
        elif value is True:
            words.append(flag)
        elif value is not None and value is not False:
            words += [flag, os.fspath(value) if isinstance(value, os.PathLike) else str(value)]
    return words


def with_keywords(text: str) -> str:
    """The tool's words, with its flags as Python spells them."""
    text = re.sub(r"--shared (\S+):", r'shared=["\1"]:', text)
    return re.sub(r"(?<![\w-])--[a-z-]+", lambda flag: _KEYWORDS.get(flag[0], flag[0]), text)


def failure(status: int, errors: str) -> EvidenceError:
    """What the tool said as it ended without a result."""
    message = with_keywords(re.sub(r"(?m)^error: ", "", errors)).strip()
    return EvidenceError(message or f"The tool ended with status {status}.")
