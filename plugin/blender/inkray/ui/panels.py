"""Makes a panel for each group of keys, on each tab where it can be set."""

from collections.abc import Callable
from dataclasses import dataclass, field

import bpy
from bpy.types import Context

from ..loader import ENGINE, library
from ..native import Kind, Param
from ..settings import ramps, table
from ..settings.properties import label
from . import character, host, rows

Draw = Callable[[bpy.types.UILayout, Context], None]

TITLES = {
    "key": "Key Light",
    "shadow": "Shadows",
    "surface": "Shading",
    "stroke": "Strokes",
    "rim": "Rim Light",
    "hull": "Hull Outline",
    "world": "Lighting",
}
FIRST = ("film", "surface", "lines", "stroke", "face")  # the others follow in the table's order
OPEN = ("surface", "world", "object", "light")
HOST_ROWS: dict[tuple[str, Kind], Draw] = {
    ("film", Kind.SCENE): host.draw_film,
    ("world", Kind.SCENE): host.draw_world_rays,
    ("surface", Kind.MATERIAL): host.draw_material,
    ("object", Kind.OBJECT): host.draw_visibility,
    ("face", Kind.SCENE): character.draw_button,
    ("face", Kind.MATERIAL): character.draw_button,
    ("face", Kind.OBJECT): character.draw_button,
    ("light", Kind.LIGHT): host.draw_light,
}
# They say what one thing is, which is nothing to say of a whole scene.
OF_PARTS = ("face.clean", "face.feature", "surface.hair")
DRAWN_TYPES = ("MESH", "CURVE", "SURFACE", "FONT", "META", "CURVES", "EMPTY")


@dataclass
class Section:
    name: str
    title: str
    tab: str
    kind: Kind = Kind.SCENE
    params: list[Param] = field(default_factory=list)
    host_rows: Draw | None = None
    parent: "Section | None" = None
    switch: Param | None = None  # turns the rest on and off
    is_open: bool = False
    applies: Callable[[Context], bool] = lambda _: True

    @property
    def idname(self) -> str:
        return f"INKRAY_PT_{self.tab}_{self.name}"

    def poll(self, context: Context) -> bool:
        owner = rows.owner_of(context, self.kind)
        if context.engine != ENGINE or owner is None or getattr(owner, "is_grease_pencil", False):
            return False
        return (self.kind != Kind.OBJECT or owner.type in DRAWN_TYPES) and self.applies(context)

    @property
    def has_switch_in_header(self) -> bool:
        return self.switch is not None and self.kind == Kind.SCENE

    def draw(self, layout: bpy.types.UILayout, context: Context) -> None:
        layout.use_property_split = True
        if self.host_rows:
            self.host_rows(layout, context)
        if self.switch and not self.has_switch_in_header:
            rows.draw_row(layout, context, self.kind, self.switch, "Enabled")
        column = layout.column()
        if self.switch:
            column.active = bool(rows.value_of(context, self.kind, self.switch.key))
        group = rows.owner_of(context, self.kind).inkray  # type: ignore[union-attr]
        in_ramps = [ramps.floor_key(x) for x in ramps.params_of(self.kind) if ramps.find(group, x)]
        for param in self.params:
            if param.key not in in_ramps:
                prefix = self.switch.key + "_" if self.switch else "-"
                text = (
                    label(param.key.removeprefix(prefix)) if param.key.startswith(prefix) else None
                )
                rows.draw_row(column, context, self.kind, param, text)

    def make_panel(self) -> type:
        members: dict[str, object] = {
            "bl_label": self.title,
            "bl_space_type": "PROPERTIES",
            "bl_region_type": "WINDOW",
            "bl_context": self.tab,
            "bl_options": set() if self.is_open else {"DEFAULT_CLOSED"},
            "poll": classmethod(lambda _, context: self.poll(context)),
            "draw": lambda panel, context: self.draw(panel.layout, context),
        }
        if self.parent:
            members["bl_parent_id"] = self.parent.idname
        if self.switch and self.has_switch_in_header:
            name = table.property_name(self.switch.key)
            members["draw_header"] = lambda panel, context: panel.layout.prop(
                context.scene.inkray, name, text=""
            )
        return type(self.idname, (bpy.types.Panel,), members)


def _uses_model(kind: Kind, model: str) -> Callable[[Context], bool]:
    def applies(context: Context) -> bool:
        prints = model == "halftone" and rows.value_of(context, kind, "print.screen") != "off"
        return prints or rows.value_of(context, kind, "surface.model") == model

    return applies


def _split_off_switches(section: Section) -> list[Section]:
    """`lines.crease` with `lines.crease_width` and its like makes a panel of its own."""
    params = {param.key: param for param in section.params}
    section.switch = params.pop(f"{section.name}.enabled", None)
    children = []
    for key in [key for key in params if f"{key}_width" in params]:
        name = key.partition(".")[2]
        own = [params.pop(each) for each in list(params) if each.startswith(key + "_")]
        child = Section(f"{section.name}_{name}", label(name), section.tab, section.kind, own)
        child.parent, child.switch = section, params.pop(key)
        children.append(child)
    section.params = list(params.values())
    return children


def _sections_of(kind: Kind, tab: str) -> list[Section]:
    groups: dict[str, list[Param]] = {}
    for key, param in table.params_of(kind).items():
        if kind != Kind.SCENE or key not in OF_PARTS:
            groups.setdefault(key.partition(".")[0], []).append(param)
    groups.pop("svg", None)  # in the Output tab
    models = library().params["surface.model"].choices
    order = dict.fromkeys(name for name in ("object", *FIRST, *groups) if name in groups)
    sections: dict[str, Section] = {}
    children = []
    for name in order:
        section = Section(name, TITLES.get(name, label(name)), tab, kind, groups[name])
        section.host_rows, section.is_open = HOST_ROWS.get((name, kind)), name in OPEN
        if name == "world":
            section.tab = "world"
        elif name == "object":
            section.title = "Shadows and Visibility"
        elif name in models:
            section.parent, section.is_open = sections["surface"], True
            section.applies = _uses_model(kind, name)
        children += _split_off_switches(section)
        sections[name] = section
    return [*sections.values(), *children]


def make_all() -> list[type]:
    sections = [
        Section("style", "Style", "render", host_rows=host.draw_style, is_open=True),
        *_sections_of(Kind.SCENE, "render"),
        Section("performance", "Performance", "render", host_rows=host.draw_performance),
        Section(
            "pages", "Vectors, Layers and Plates", "output", host_rows=host.draw_pages, is_open=True
        ),
        Section("passes", "Passes", "view_layer", host_rows=host.draw_passes, is_open=True),
        Section("aovs", "Shader AOV", "view_layer", host_rows=host.draw_aovs, is_open=True),
        Section("filter", "Filter and Override", "view_layer", host_rows=host.draw_filter),
        *_sections_of(Kind.MATERIAL, "material"),
        *_sections_of(Kind.OBJECT, "object"),
        *_sections_of(Kind.LIGHT, "data"),
        Section(
            "probe",
            "Probe",
            "data",
            host_rows=host.draw_probe,
            is_open=True,
            applies=lambda context: getattr(context, "lightprobe", None) is not None,
        ),
    ]
    return [section.make_panel() for section in sections]
