"""Reads OpenSCAD's .csg files for the peers. It shares nothing with the reader under test."""

import ast
import json
import re
from dataclasses import dataclass, field
from typing import Any


class UnsupportedError(Exception):
    """The model is one that the harness cannot give to a peer."""


@dataclass
class Node:
    name: str
    arguments: str = ""
    children: list["Node"] = field(default_factory=list)

    def values(self, *positional: str) -> dict[str, Any]:
        """The defined arguments by name. Those without one take the given names in turn."""
        names = iter(positional)
        found = (
            (name or next(names, ""), _value(text))
            for name, text in _ARGUMENT.findall(self.arguments)
        )
        return {name: value for name, value in found if value is not None}


_STRING = r'"(?:[^"\\]|\\.)*"'
_COMMENT = re.compile(rf"({_STRING})|//[^\n]*|/\*.*?\*/", re.DOTALL)
_STATEMENT = re.compile(
    rf'\s*(?:([%#*\s]*)(\w+)\s*\(([^()"]*(?:{_STRING}[^()"]*)*)\)\s*([;{{])|}})'
)
# A list holds neither "=" nor a string, so it ends at the last "]" before the next of those.
_ARGUMENT = re.compile(rf'(?:([$\w]+)\s*=\s*)?({_STRING}|\[[^="]*\]|[^,\s]+)')


def _value(text: str) -> Any:
    if text == "undef":
        return None
    try:
        return json.loads(text)
    except ValueError:
        try:
            return ast.literal_eval(text)
        except (ValueError, SyntaxError):
            raise UnsupportedError(f"the value {text[:30]}") from None


def parse(text: str) -> Node:
    """The union of a file's nodes, without those that a modifier takes out."""
    if "/" in text:
        text = _COMMENT.sub(lambda match: match[1] or "", text)
    open_nodes = [Node("group")]
    position = 0
    while open_nodes and (match := _STATEMENT.match(text, position)):
        position = match.end()
        modifiers, name, arguments, end = match.groups()
        if name is None:
            open_nodes.pop()
            continue
        node = Node(name, arguments)
        if "%" not in modifiers and "*" not in modifiers:
            open_nodes[-1].children.append(node)
        if end == "{":
            open_nodes.append(node)
    if len(open_nodes) != 1 or text[position:].strip():
        line = text.count("\n", 0, len(text) - len(text[position:].lstrip())) + 1
        raise UnsupportedError(f"the syntax in line {line}")
    return open_nodes[0]
