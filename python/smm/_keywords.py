"""The message for a wrong keyword."""

import difflib
import re
from collections.abc import Collection, Iterable


def require_known(owner: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name in known:
            continue
        near = difflib.get_close_matches(name, known, 1)
        advice = f"did you mean {near[0]!r}?" if near else f"it has {', '.join(known) or 'none'}"
        raise TypeError(f"{owner} has no keyword {name!r}; {advice}")


def check(function: str, doc: str, given: Iterable[str]) -> None:
    """Of a bound function, whose signatures pybind11 has written into its doc."""
    signatures = re.findall(r"^(?:\d+\. )?\w+(\(.*\)) -> ", doc, re.MULTILINE)
    known = dict.fromkeys(re.findall(r"(?:\(|, )(?!self)(\w+): ", "".join(signatures)))
    require_known(f"{function}()", given, known)
