"""Writes SVG, PSD and plates, and reads them back with other people's programs."""

import io
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from psd_tools import PSDImage

from .native import library, native

SVG = "{http://www.w3.org/2000/svg}"


def write_page(stage, view, path, format, region=None, also=()):
    """Returns the passes that it rendered."""
    scene, format = stage.scene, native.PageFormat[format]
    strokes = native.Strokes(library()) if format == native.PageFormat.SVG else None
    names = [*native.page_passes(scene, format), *also]
    size = view.width, view.height
    passes = scene.render(view.camera(), *size, names, region=region, strokes=strokes)
    with path.open("wb") as file:
        native.write_page(scene, format, file.write, region or (0, 0, *size), passes, strokes)
    return passes


def output_of(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    done = subprocess.run(list(map(str, command)), capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def rgba(image):
    """From 0 to 255. Takes an image of Pillow's, a path or a file's bytes."""
    if not isinstance(image, Image.Image):
        image = Image.open(io.BytesIO(image) if isinstance(image, bytes) else image)
    return np.asarray(image.convert("RGBA")).astype(float)


def encoded(linear):
    """Linear light in sRGB, from 0 to 255."""
    linear = np.clip(linear, 0, 1)
    return 255 * np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def displayed(picture):
    alpha = picture[..., 3:]
    return np.dstack([encoded(picture[..., :3] / np.maximum(alpha, 1e-9)), 255 * alpha])


def difference(a, b):
    """The largest, in levels of 255, with colours counting as far as they are opaque."""
    a, b = (np.dstack([x[..., :3] * x[..., 3:] / 255, x[..., 3]]) for x in (a, b))
    return np.abs(a - b).max()


def layers_of(path):
    return {layer.name: rgba(layer.topil()) for layer in PSDImage.open(path)}


def stacked(path, without=()):
    """By psd-tools, from the layers alone."""

    def is_shown(layer):
        return layer.is_visible() and layer.name not in without

    return rgba(PSDImage.open(path).composite(force=True, layer_filter=is_shown))


def stacked_by_magick(path):
    options = ("-delete", 0, "-background", "none", "-flatten")
    return rgba(output_of("convert", path, *options, "PNG32:-"))


def drawn_by_librsvg(path, width, height):
    return rgba(output_of("rsvg-convert", "-w", width, "-h", height, path))


def drawn_by_chromium(paths, width, height):
    """All in one run, as it is slow to start."""
    folder = paths[0].parent
    style = f"display:block;width:{width}px;height:{height}px"
    images = "".join(f'<img src="{path.name}" style="{style}">' for path in paths)
    (folder / "sheet.html").write_text(f'<!doctype html><body style="margin:0">{images}')
    # Chromium's sandbox refuses to run as root. The page is ours, and needs no network.
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={folder / 'profile'}"]
    flags += ["--default-background-color=00000000", "--hide-scrollbars"]
    flags += [f"--window-size={width},{height * len(paths) + 300}"]
    sheet = folder / "sheet.png"
    output_of("chromium", *flags, f"--screenshot={sheet}", (folder / "sheet.html").as_uri())
    return np.split(rgba(sheet)[: height * len(paths), :width], len(paths))


def paths_in(path, layer):
    group = ElementTree.parse(path).find(f"{SVG}g[@id='{layer}']")
    return list(group.iter(SVG + "path"))


def curves_of(element):
    """A path's subpaths, each as points along it in millimetres."""
    found, t = [], np.linspace(0, 1, 17)[1:, None]
    for letter, text in re.findall(r"([MLC])([^A-Z]*)", element.get("d")):
        p = np.array(text.replace(",", " ").split(), float).reshape(-1, 2)
        if letter == "M":
            found.append([p])
            continue
        s, start = 1 - t, found[-1][-1][-1]
        if letter == "L":
            found[-1].append(s * start + t * p[0])
        else:
            found[-1].append(s**3 * start + 3 * s * t * (s * p[0] + t * p[1]) + t**3 * p[2])
    return [np.concatenate(parts) for parts in found]


def length_of(element):
    return sum(np.linalg.norm(np.diff(x, axis=0), axis=1).sum() for x in curves_of(element))
