"""Everything that users' programs, scripts and files can rely on, as one fact to a line.

scripts/record-release runs this, to add today's facts to those in released/.
"""

import json
import os
import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from support.native import ROOT, library, native

RELEASED = Path(__file__).parent / "released"
STYLE = RELEASED / "every-setting.json"
HEADER = ROOT / "plugin/include/inkray.h"
Kind, Type = native.Kind, native.Type


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def symbols(build):
    return output("nm", "-D", "--defined-only", "-j", build / "libinkray.so").split()


def header(_build):
    with tempfile.NamedTemporaryFile("r") as prototypes:
        output("gcc", "-fsyntax-only", "-xc", "-aux-info", prototypes.name, HEADER)
        yield from re.findall(r"extern (.*\bink[A-Z].*);", prototypes.read())
    text = re.sub(r"/\*.*?\*/", "", HEADER.read_text(), flags=re.DOTALL)
    for name, value in re.findall(r"\b(INK_(?!MAX_)\w+) =\s+(\d+)", text):
        yield f"{name} = {value}"
    for struct, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", text, re.DOTALL):
        for position, member in enumerate(body.split(";")[:-1]):
            yield f"{struct} member {position}: {' '.join(member.split())}"


def keys(_build):
    for param in library().params.values():
        yield f"{param.key} is {param.type.name.lower()} x{param.components}"
        yield f"{param.key} defaults to '{param.default}'"
        yield from (f"{param.key} on {kind.name.lower()}" for kind in Kind if kind & param.kinds)
        yield from (f"{param.key} choice {i} {choice}" for i, choice in enumerate(param.choices))
    for found in library().passes.values():
        yield f"pass {found.name} {found.channels}"
    yield from (f"style {name}" for name in library().styles)


def limits(_build):
    """Each is a key and a value that it takes."""
    for param in library().params.values():
        if param.type in (Type.INT, Type.FLOAT, Type.COLOR, Type.VECTOR):
            yield from (f"{param.key}={end:g}" for end in (param.minimum, param.maximum))
        if param.flags & native.Flag.AUTO:
            yield f"{param.key}=auto"


@cache
def _help(*command):
    return output(*command, "--help")


def flags(build):
    tool = build / "inkray"
    for command in re.findall(r"^  (\w+)   *[A-Z]", _help(tool), re.MULTILINE):
        yield command
        usage = _help(tool, command)
        for names, value in re.findall(r"^  ((?:-\w, )?--[\w-]+)( \S)?", usage, re.MULTILINE):
            yield from (f"{command} {n}{' VALUE' if value else ''}" for n in names.split(", "))


FACTS = {lister.__name__: lister for lister in (symbols, header, keys, limits, flags)}


def recorded(name):
    path = RELEASED / f"{name}.txt"
    return path.read_text().splitlines() if path.exists() else []


def changed_value(param):
    """Off the default, but near enough to it to render quickly."""
    if param.type in (Type.INT, Type.FLOAT):
        default = 0 if param.default == "auto" else float(param.default)
        step = 1 if param.type == Type.INT else 0.25
        moved = round(default + (step if default + step <= param.maximum else -step), 3)
        return int(moved) if param.type == Type.INT else moved
    if param.type == Type.ENUM:
        return next(choice for choice in reversed(param.choices) if choice != param.default)
    return {
        Type.BOOL: param.default not in ("true", "1"),
        Type.COLOR: [0.25, 0.5, 0.75],
        Type.VECTOR: [0.5, 1.5, 2.5][: param.components],
        Type.TEXT: "other",
        Type.STEPS: [[0.25, 0.5, 0.25, 0.125, 0.0625], [0.75, 1, 1, 0.5, 0]],
        Type.MAP: "map.png",
    }[param.type]


def record_style():
    style = json.loads(STYLE.read_text()) if STYLE.exists() else {"inkray_style": 1}
    for param in library().params.values():
        if param.kinds == Kind.SCENE:
            settings = style.setdefault("settings", {})
        else:
            kind = next(k for k in (Kind.LIGHT, Kind.MATERIAL, Kind.OBJECT) if k & param.kinds)
            rules = style.setdefault(f"{kind.name.lower()}s", [{"match": "*", "settings": {}}])
            settings = rules[0]["settings"]
        settings.setdefault(param.key, changed_value(param))
    text = json.dumps(style, indent=2)
    STYLE.write_text(
        re.sub(r"\[\s+([-\d.,\s]+?)\s+\]", lambda m: f"[{' '.join(m[1].split())}]", text) + "\n"
    )


def main():
    build = Path(os.environ.get("INKRAY_BUILD", ROOT / "build"))
    for name, lister in FACTS.items():
        known = recorded(name)
        added = [fact for fact in lister(build) if fact not in known]
        (RELEASED / f"{name}.txt").write_text("".join(f"{fact}\n" for fact in known + added))
        print(f"{name}: {len(added)} added")
    record_style()


if __name__ == "__main__":
    main()
