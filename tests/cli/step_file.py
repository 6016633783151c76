"""Reads the STEP files that polychain writes, and asserts that their solids are well formed."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

TOKEN = re.compile(r"'[ -&(-~]*'|#\d+|-?\d+\.\d*(?:E[-+]\d+)?|\d+|\.\w+\.|\w+|[(),*$]|\n")


class Entity(NamedTuple):
    kind: str
    fields: list


def decoded(string):
    def character(match):
        return chr(int(match[1] or match[2], 16))

    return re.sub(r"\\X(?:2\\(\w{4})|4\\(\w{8}))\\X0\\", character, string)


def nested(tokens):
    """The items up to the closing parenthesis. A reference becomes an integer."""
    items = []
    for token in tokens:
        if token == ")":
            break
        if token == "(":
            items.append(nested(tokens))
        elif token[0] == "#":
            items.append(int(token[1:]))
        elif token[0] == "'":
            items.append(decoded(token[1:-1]))
        elif token not in ",\n":
            items.append(float(token) if re.match(r"-?\d+\.", token) else token)
    return items


class StepFile:
    def __init__(self, path):
        text = Path(path).read_text(encoding="ascii")
        assert text.startswith("ISO-10303-21;\nHEADER;\n")
        assert text.endswith(";\nENDSEC;\nEND-ISO-10303-21;\n")
        self.entities = {}
        for line in text.partition("\nDATA;\n")[2].split(";\n")[:-3]:
            number, _, rest = line.partition("=")
            tokens = TOKEN.findall(rest)
            assert "".join(tokens) == rest
            assert all(int(token[1:]) in self.entities for token in tokens if token[0] == "#")
            items = nested(iter(tokens))
            self.entities[int(number[1:])] = (
                Entity(*items) if len(items) == 2 else Entity("", items)
            )

    def all(self, *kinds):
        return [number for number, entity in self.entities.items() if entity.kind in kinds]

    def fields(self, number, kind=None):
        assert kind in (None, self.entities[number].kind)
        return self.entities[number].fields

    def names(self, kind):
        return [self.fields(number)[0] for number in self.all(kind)]

    def solids(self):
        return self.all("MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS")

    def triple(self, number):
        return np.array(self.fields(number)[1])

    def loop(self, bound, edge_uses):
        """Its points, in the order of the bound."""
        _, loop, sense = self.fields(bound)
        steps = []
        for use in self.fields(loop, "EDGE_LOOP")[1]:
            edge, is_forward = self.fields(use, "ORIENTED_EDGE")[3:]
            edge_uses[edge, is_forward == sense] += 1
            _, start, end, line, _ = self.fields(edge, "EDGE_CURVE")
            _, origin, vector = self.fields(line, "LINE")
            step = self.triple(self.fields(end, "VERTEX_POINT")[1]) - self.triple(origin)
            assert origin == self.fields(start)[1]
            assert np.allclose(self.triple(self.fields(vector)[1]), step / np.linalg.norm(step))
            steps.append((start, end) if is_forward == ".T." else (end, start))
        assert [end for _, end in steps] == [start for start, _ in steps[1:] + steps[:1]]
        points = np.array([self.triple(self.fields(start)[1]) for start, _ in steps])
        return points if sense == ".T." else points[::-1]

    def shell_volume(self, shell):
        edge_uses = Counter()
        volume = 0
        for face in self.fields(shell, "CLOSED_SHELL")[1]:
            _, bounds, plane, sense = self.fields(face, "ADVANCED_FACE")
            origin, normal, across = map(
                self.triple, self.fields(self.fields(plane, "PLANE")[1])[1:]
            )
            assert np.allclose([normal @ normal, across @ across, normal @ across], [1, 1, 0])
            normal = normal if sense == ".T." else -normal
            for bound in bounds:
                points = self.loop(bound, edge_uses) - origin
                assert abs(points @ normal).max() < 1e-7
                area = np.cross(points, np.roll(points, -1, axis=0)).sum(axis=0) @ normal / 2
                is_outer = self.entities[bound].kind == "FACE_OUTER_BOUND"
                assert is_outer == (bound == bounds[0]) == (area > 0)
                volume += area * (origin @ normal) / 3
        assert all(edge_uses[edge, True] == edge_uses[edge, False] == 1 for edge, _ in edge_uses)
        assert volume > 0
        return volume

    def volumes(self):
        """For each solid, the volume of its outer shell and then those of its voids."""
        found = []
        for solid in self.solids():
            _, outer, *voids = self.fields(solid)
            uses = [self.fields(void, "ORIENTED_CLOSED_SHELL") for some in voids for void in some]
            assert all(use[3] == ".F." for use in uses)
            shells = [outer] + [use[2] for use in uses]
            found.append([round(self.shell_volume(shell), 9) for shell in shells])
        return found

    def colours(self):
        """The levels of red, green and blue of each styled solid or face."""
        found = {}
        for item in self.all("STYLED_ITEM"):
            _, (style,), target = self.fields(item)
            while self.entities[style].kind != "COLOUR_RGB":
                style = np.ravel(self.fields(style)[-1])[0]
            found[target] = tuple(round(255 * share) for share in self.fields(style)[1:])
        return found
