"""Reads and writes the tests' images."""

import numpy as np
import OpenImageIO as oiio

RED, GREEN, BLUE, WHITE = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)
QUARTERS = [[RED, GREEN], [BLUE, WHITE]]


class Image:
    """A file's values as it stores them, scaled to 0..1 if they are integers."""

    def __init__(self, path):
        config = oiio.ImageSpec()
        config["oiio:UnassociatedAlpha"] = 1
        file = oiio.ImageInput.open(str(path), config)
        assert file, oiio.geterror()
        self.spec = oiio.ImageSpec(file.spec())
        self.pixels = file.read_image("float")
        file.close()
        self.names = list(self.spec.channelnames)

    def __getitem__(self, channel):
        return self.pixels[..., self.names.index(channel)]

    def channels(self, *names):
        return np.stack([self[name] for name in names], -1)

    @property
    def base_color(self):
        return self.channels("base_color.R", "base_color.G", "base_color.B")

    def box(self):
        """Left, top, right and bottom of the pixels that are mostly covered."""
        rows, columns = np.nonzero(self["A"] > 0.5)
        return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1


def write_image(path, pixels, dtype="uint8", names=None):
    pixels = np.ascontiguousarray(pixels, "f4")
    spec = oiio.ImageSpec(pixels.shape[1], pixels.shape[0], pixels.shape[2], dtype)
    spec["oiio:UnassociatedAlpha"] = 1
    if names:
        spec.channelnames = names
    path.parent.mkdir(parents=True, exist_ok=True)
    file = oiio.ImageOutput.create(str(path))
    assert file.open(str(path), spec) and file.write_image(pixels) and file.close()
    return path


def srgb(linear):
    linear = np.clip(linear, 0, 1)
    return np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


# The plan camera's 4 x 4 units, at 16 pixels to the unit.
PLAN = ("--size", "64x64", "--set", "film.transparent=true", "--set", "lines.enabled=false")
# Its view, for formats that have no cameras.
OVERHEAD = ("--eye", "2,2,2", "--target", "2,2,0", "--fov", "90", "--ortho")


def at(pixels, x, y):
    return pixels[int((4 - y) * 16), int(x * 16)]


def plan_box(image):
    """Left, bottom, right and top of what is covered, in the plan's units."""
    left, top, right, bottom = image.box()
    return left / 16, 4 - bottom / 16, right / 16, 4 - top / 16


def quarters(pixels, x=0, y=0):
    """The colours in the middle of each quarter of the unit square at x, y."""
    return np.array([[at(pixels, x + dx, y + dy) for dx in (0.25, 0.75)] for dy in (0.75, 0.25)])


def write_parts(path, parts):
    """An EXR with a part for each (name, channel names, pixels)."""
    specs = []
    for name, channels, pixels in parts:
        specs.append(
            oiio.ImageSpec(
                *pixels.shape[1::-1], len(channels), "half" if pixels.dtype == "f2" else "float"
            )
        )
        specs[-1].channelnames = channels
        specs[-1]["oiio:subimagename"] = name
    file = oiio.ImageOutput.create(str(path))
    assert file.open(str(path), specs), file.geterror()
    for i, (*_, pixels) in enumerate(parts):
        assert not i or file.open(str(path), specs[i], "AppendSubimage")
        assert file.write_image(np.ascontiguousarray(pixels))
    assert file.close()
    return path


def read_parts(path):
    """Each part's name, channel names, types and bytes."""
    file, parts = oiio.ImageInput.open(str(path)), []
    while file.seek_subimage(len(parts), 0):
        spec = file.spec()
        types = [str(spec.channelformat(c)) for c in range(spec.nchannels)]
        pixels = file.read_image(len(parts), 0, 0, spec.nchannels, "float").tobytes()
        parts.append((spec.get_string_attribute("name"), spec.channelnames, types, pixels))
    return parts
