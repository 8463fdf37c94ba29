"""Files that earlier releases saved must keep their meaning.

After adding keys, store another pair of files, and never replace one. With the add-on enabled:

    blender -b --python tests/blender/cases/stored.py -- NAME
"""

import importlib
import json
import sys
from pathlib import Path

import bpy

FOLDER = Path(__file__).parent.parent / "stored"


def owners():
    data = bpy.data
    return {
        "SCENE": data.scenes["Scene"],
        "MATERIAL": data.materials["Material"],
        "OBJECT": data.objects["Cube"],
        "LIGHT": data.lights["Light"],
    }


def describe(package):
    """What the library is told, and the type and enum numbers of each property."""
    values, table, native = (
        importlib.import_module(f"{package}.{name}")
        for name in ("settings.values", "settings.table", "native")
    )
    found = {}
    for kind, owner in owners().items():
        for key, value in values.read(owner, native.Kind[kind]).items():
            found[f"{kind} {key}"] = getattr(value, "name", None) or table.to_text(value)
    groups = {kind: owner.inkray for kind, owner in owners().items()}
    for kind, group in (groups | {"LAYER": bpy.context.view_layer.inkray}).items():
        for rna in group.bl_rna.properties[2:]:  # after rna_type and name
            found[f"{kind} {rna.identifier}"] = rna.type
            for item in getattr(rna, "enum_items", ()):
                found[f"{kind} {rna.identifier} {item.identifier}"] = item.value
    found["passes"] = [groups["SCENE"].style, bpy.context.view_layer.inkray.use_pass_lines]
    return found


def change(group, rna, number):
    """To a value that is not the default, and differs from its neighbours'."""
    name = rna.identifier
    share = 0.2 + number % 61 / 128
    if rna.type == "BOOLEAN":
        value = not rna.default
    elif rna.type == "ENUM":
        value = [item.identifier for item in rna.enum_items if item.identifier != rna.default][-1]
    elif rna.type == "INT":
        value = rna.default + 1
    elif rna.type == "FLOAT":
        value = (share, share / 2, share / 4)[: rna.array_length] or max(share, rna.hard_min * 1.5)
    elif rna.type == "STRING":
        value = "0.25,0.5; 0.75,1,0.5,0.25,0.125" if name.endswith("_steps") else f"текст {number}"
    elif rna.fixed_type.identifier == "Image":
        value = bpy.data.images.new(name, 1, 1)
    else:
        return
    setattr(group, name, value)


def store(name):
    bpy.context.scene.render.engine = "INKRAY"
    bpy.context.scene.inkray.style = "custom"
    for group in [owner.inkray for owner in owners().values()] + [bpy.context.view_layer.inkray]:
        for number, rna in enumerate(group.bl_rna.properties[2:]):
            if rna.identifier not in ("style", "is_pinned"):
                change(group, rna, number)
    with bpy.context.temp_override(object=bpy.data.objects["Cube"]):
        bpy.ops.inkray.edit_steps(owner="MATERIAL", key="toon.steps")
    bpy.data.materials["Material"].inkray.toon_steps_ramp.nodes[0].color_ramp.elements[
        1
    ].position = 0.375
    bpy.context.scene.inkray.is_pinned = True
    package = next(x.module for x in bpy.context.preferences.addons if x.module.endswith("inkray"))
    with (FOLDER / f"{name}.json").open("x", encoding="utf-8") as file:
        json.dump(describe(package), file, indent=0, ensure_ascii=False)
    # Unlike saving, this leaves out the interface and the paths of the machine.
    bpy.data.libraries.write(str(FOLDER / f"{name}.blend"), {bpy.context.scene}, compress=True)


def case_stored_files_keep_their_meaning():
    from . import stage

    paths = sorted(FOLDER.glob("*.blend"))
    assert paths
    for path in paths:
        bpy.ops.wm.open_mainfile(filepath=str(path))
        expected, found = json.loads(path.with_suffix(".json").read_bytes()), describe(stage.MODULE)
        broken = {
            key: (value, found.get(key))
            for key, value in expected.items()
            if found.get(key) != value
        }
        assert not broken, f"{path.name} had, and now has: {broken}"
        stage.assign(stage.scene().render, resolution_x=32, resolution_y=32)
        assert stage.render().any()


if __name__ == "__main__":
    store(sys.argv[-1])
