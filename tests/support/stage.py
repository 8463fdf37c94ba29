"""Builds scenes in the real library, in few words."""

from typing import ClassVar

import numpy as np

from .formulas import Light, unit
from .native import library, native
from .shapes import aim
from .views import View

Kind, Attribute = native.Kind, native.Attribute

# Nothing automatic, so that a picture holds only what its test put there.
BARE = {
    "film.exposure": 0,
    "film.transparent": True,
    "key.mode": "off",
    "lines.enabled": False,
}
# Under this, a picture shows the base colour.
UNLIT = {"surface.unlit": True, "surface.color": "1"}


class Map:
    """A texture, bottom row first, with the options of `Scene.set_map`."""

    def __init__(self, pixels, srgb=False, **options):
        self.pixels, self.srgb, self.options = np.asarray(pixels), srgb, options


# Under this, a picture shows the light that arrives: C * a * N.L.
MATTE = {
    "surface.color": "1",
    "toon.ramp": Map((np.arange(4096)[None] + 0.5) / 4096),
    "toon.ambient": "0",
    "lighting.falloff": "physical",
}


class Stage:
    """A scene. Settings are dictionaries of keys, in which a `Map` stands for a texture."""

    moved: ClassVar[set[str]] = set()  # keys that any stage has moved off their defaults

    def __init__(self, *settings, threads=0, bare=True):
        self.scene = native.Scene(library(), threads)
        for group in (BARE if bare else {}, *settings):
            self.set(group)

    def set(self, settings, target=native.SCENE):
        for key, value in (settings or {}).items():
            before = self.scene.get(target, key)
            if isinstance(value, Map):
                texture = self.scene.add(Kind.TEXTURE, key)
                self.scene.set_pixels(texture, value.pixels, srgb=value.srgb)
                self.scene.set_map(target, key, texture, **value.options)
            else:
                self.scene.set(target, key, value)
            if self.scene.get(target, key) != before:
                self.moved.add(key)
        return self

    def item(self, kind, settings=None, name=""):
        item = self.scene.add(kind, name)
        self.set(settings, item)
        return item

    def material(self, settings=None, name="material"):
        return self.item(Kind.MATERIAL, settings, name)

    def mesh(self, shape, attributes=None):
        mesh = self.item(Kind.MESH)
        self.scene.set_triangles(
            mesh,
            shape.positions,
            shape.triangles,
            slots=shape.slots,
            marked_edges=shape.marked_edges,
        )
        given = {Attribute.NORMAL: shape.normals, Attribute.UV: shape.uvs, **(attributes or {})}
        for attribute, values in given.items():
            if values is not None:
                self.scene.set_attribute(mesh, attribute, values)
        return mesh

    def add(self, shape, matrices=None, material=None, settings=None, name="object"):
        """`shape` is a Mesh or a mesh's id; `material` is settings, an id, or a list of either."""
        mesh = shape if isinstance(shape, int) else self.mesh(shape)
        slots = material if isinstance(material, list) else [material]
        item = self.item(Kind.OBJECT, settings, name)
        self.scene.set_mesh(
            item, mesh, [m if isinstance(m, int) else self.material(m) for m in slots]
        )
        if matrices is not None:
            self.scene.set_transforms(item, matrices)
        return item

    def light(self, kind, position, settings=None, target=(0, 0, 0)):
        light = self.item(Kind.LIGHT, {"light.type": kind, **(settings or {})}, kind)
        self.scene.set_transforms(light, aim(position, target))
        return light

    def sun(self, direction, color=1.0, settings=None):
        """Adds a sun of strength pi, and returns what it hands to a model."""
        color = np.ones(3) * color
        self.light("sun", direction, {"light.color": color, **(settings or {})})
        return Light(unit(direction), color)

    def passes(self, view, *names, region=None):
        size = view.width, view.height
        pictures = self.scene.render(view.camera(), *size, names, region=region)
        assert not any(np.isnan(picture).any() for picture in pictures.values())
        return [pictures[name] for name in names]

    def render(self, view=None, name="color", region=None):
        return self.passes(view or View(), name, region=region)[0]

    def rgb(self, view=None):
        return self.render(view)[..., :3]

    def ink(self, view=None):
        """The lines' coverage of each pixel."""
        return self.render(view, "lines")[..., 3]
