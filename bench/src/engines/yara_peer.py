"""Runs YARA-X or YARA for yara.rs.

Its arguments are a directory of packages; then `versions`, or `scan` or `build` and a package.
It reads the signatures and the haystack, each after a line with its length, and says "ready".
Then it does the work for each line that it reads, and replies with the two numbers of an Answer.
"""

import importlib
import importlib.metadata
import sys
from collections.abc import Callable

Scan = Callable[[bytes], list[str]]

# A scan has a rule for each signature, to tell which match. Fewer rules are quicker to build.
STRINGS_PER_BUILT_RULE = 1000


def rules(signatures: list[str], strings_per_rule: int) -> str:
    """The strings are private, so that no time goes into Python objects for their matches."""
    source = []
    for first in range(0, len(signatures), strings_per_rule):
        group = signatures[first : first + strings_per_rule]
        braced = (
            text if text.lstrip().startswith(('"', "{")) else f"{{ {text}\n}}" for text in group
        )
        strings = "".join(f"$s{index} = {text}\n private\n" for index, text in enumerate(braced))
        source.append(f"rule r{first} {{ strings: {strings} condition: any of them }}\n")
    return "".join(source)


def build(package: str, source: str) -> Scan:
    """Returns a function that names the rules that match."""
    if package == "yara-x":
        yara_x = importlib.import_module("yara_x")
        scanner = yara_x.Scanner(yara_x.compile(source))
        return lambda haystack: [rule.identifier for rule in scanner.scan(haystack).matching_rules]
    compiled = importlib.import_module("yara").compile(source=source)
    return lambda haystack: [match.rule for match in compiled.match(data=haystack)]


def receive() -> bytes:
    return sys.stdin.buffer.read(int(sys.stdin.buffer.readline()))


def serve(action: str, package: str) -> None:
    signatures, haystack = receive().decode().split("\n"), receive()
    source = rules(signatures, 1 if action == "scan" else STRINGS_PER_BUILT_RULE)
    scan = build(package, source if action == "scan" else "")
    print("ready", flush=True)
    for _ in sys.stdin.buffer:
        if action == "scan":
            matched = [int(name[1:]) for name in scan(haystack)]
            print(len(matched), sum(matched), flush=True)
        else:
            build(package, source)
            print(0, 0, flush=True)


sys.path.insert(0, sys.argv[1])
if sys.argv[2] == "versions":
    found = {it.name: it.version for it in reversed(list(importlib.metadata.distributions()))}
    print(", ".join(f"{name} {found.get(name, 'missing')}" for name in ("yara-x", "yara-python")))
else:
    serve(sys.argv[2], sys.argv[3])
