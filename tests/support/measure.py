"""Measurements of pictures."""

import numpy as np

from .formulas import linear_to_srgb


def grown(mask, pixels=1):
    """The mask, spread by whole pixels in every direction."""
    for _ in range(pixels):
        padded = np.pad(mask, 1)
        rows = padded[:-2] | padded[1:-1] | padded[2:]
        mask = rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:]
    return mask


def shrunk(mask, pixels=1):
    return ~grown(~mask, pixels)


def away_from_edges(expected, bend=0.004):
    """Pixels round which a formula's picture is finite and has no step or kink."""
    padded = np.pad(np.atleast_3d(expected), ((1, 1), (1, 1), (0, 0)), constant_values=np.nan)
    centre = 2 * padded[1:-1, 1:-1]
    across = np.abs(padded[1:-1, :-2] + padded[1:-1, 2:] - centre)
    down = np.abs(padded[:-2, 1:-1] + padded[2:, 1:-1] - centre)
    return shrunk((np.maximum(across, down) < bend).all(-1))


def assert_matches(picture, expected, tolerance=0.002, least=0.25, bend=0.004):
    """Compares away from edges, on at least a share `least` of what `expected` defines."""
    expected = np.atleast_3d(expected)
    smooth = away_from_edges(expected, bend)
    assert smooth.sum() >= least * np.isfinite(expected[..., 0]).sum() > 0, "too little to compare"
    error = np.abs(np.atleast_3d(picture)[..., : expected.shape[2]] - expected)[smooth].max()
    assert error <= tolerance, f"off by {error:.5f}"
    return error


def only(mask, expected):
    """Leaves the rest of a picture undefined."""
    return np.where(mask[..., None], np.atleast_3d(expected), np.nan)


def sample(picture, x, y):
    """Interpolates one channel at positions counted from the top left corner."""
    x, y = np.asarray(x) - 0.5, np.asarray(y) - 0.5
    i, j = np.floor(x).astype(int), np.floor(y).astype(int)
    s, t = x - i, y - j
    top = picture[j, i] * (1 - s) + picture[j, i + 1] * s
    return top * (1 - t) + (picture[j + 1, i] * (1 - s) + picture[j + 1, i + 1] * s) * t


def stroke(coverage, point, normal, reach=8.0, span=2.0):
    """The width of the stroke that passes a point, and how far along `normal` its middle lies.

    Both are averaged over `span` pixels of its length.
    """
    nx, ny = np.divide(normal, np.hypot(*normal))
    step = 0.125
    across = np.arange(-reach, reach + step / 2, step)
    along = np.linspace(-span / 2, span / 2, 9)[:, None]
    x, y = point[0] + across * nx - along * ny, point[1] + across * ny + along * nx
    profile = sample(coverage, x, y).mean(0)
    return profile.sum() * step, (profile * across).sum() / max(profile.sum(), 1e-9)


def radii(view):
    """Each pixel's distance from the middle of the picture."""
    y, x = np.mgrid[: view.height, : view.width] + 0.5
    return np.hypot(x - view.width / 2, y - view.height / 2)


def over(picture, background):
    return picture[..., :3] + (1 - picture[..., 3:]) * background


def write_png(path, picture, zoom=1):
    """In sRGB, over white. One channel is written as grey."""
    import OpenImageIO as oiio  # here, so that the picture tests need only NumPy

    picture = np.atleast_3d(picture)
    colors = over(picture, 1.0) if picture.shape[2] == 4 else picture * np.ones(3)
    pixels = np.round(linear_to_srgb(colors) * 255).astype(np.uint8).repeat(zoom, 0).repeat(zoom, 1)
    output = oiio.ImageOutput.create(str(path))
    spec = oiio.ImageSpec(pixels.shape[1], pixels.shape[0], 3, "uint8")
    spec.attribute("png:compressionLevel", 9)
    assert output.open(str(path), spec) and output.write_image(pixels), output.geterror()
    output.close()
