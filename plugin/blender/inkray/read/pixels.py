"""An image's pixels, as the library takes them: linear or sRGB, with straight alpha."""

import bpy
import numpy as np
from mathutils import Color

from ..snapshot import Array, Texture

LINEAR_SPACES = ("Linear", "Linear Rec.709")


class PixelReader:
    def __init__(self) -> None:
        # Blender gives bytes only as floats. Fresh memory for each image would double the time.
        self._scratch = np.empty(0, np.float32)

    def read(self, image: bpy.types.Image, name: str, darkens: bool, as_stored: bool) -> Texture:
        """`darkens` multiplies the colour by its alpha. `as_stored` ignores the colour space."""
        pixels = self._floats(image)
        space = image.colorspace_settings
        is_color = not (as_stored or space.is_data)
        has_alpha = pixels.shape[2] == 4 and image.alpha_mode in ("STRAIGHT", "PREMUL") and is_color
        # Blender keeps bytes straight, whatever the file has, and floats linear and premultiplied.
        if has_alpha and image.is_float != darkens and (alpha := pixels[..., 3:]).min() < 1:
            pixels[..., :3] *= alpha if darkens else 1 / np.where(alpha > 0, alpha, 1)
        if image.alpha_mode == "NONE" and pixels.shape[2] == 4:
            pixels[..., 3] = 1
        srgb = is_color and not image.is_float and space.name == "sRGB"
        if image.is_float:
            pass
        elif not is_color or (_works_in_rec709() and (srgb or space.name in LINEAR_SPACES)):
            pixels = _to_bytes(pixels)
        else:
            pixels, srgb = _to_scene_linear(pixels, space.name), False
        return Texture(name, pixels, srgb, _is_grey(pixels))

    def _floats(self, image: bpy.types.Image) -> Array:
        (width, height), count = image.size, len(image.pixels)
        if not image.is_float and len(self._scratch) < count:
            self._scratch = np.empty(count, np.float32)
        pixels = np.empty(count, np.float32) if image.is_float else self._scratch[:count]
        image.pixels.foreach_get(pixels)
        return pixels.reshape(height, width, -1)


def _to_bytes(pixels: Array) -> Array:
    # Truncating rounds, as every value is a whole number of 255ths.
    result = np.empty(pixels.shape, np.uint8)
    np.multiply(pixels, np.float32(255.5), out=result, casting="unsafe")
    return result


def _is_grey(pixels: Array) -> bool:
    def is_even(part: Array) -> bool:
        return all(np.array_equal(part[..., 0], part[..., other]) for other in (1, 2))

    return pixels.shape[2] < 3 or (is_even(pixels[::16, ::16]) and is_even(pixels))


def _works_in_rec709() -> bool:
    if bpy.app.version < (5, 0):
        return True
    rows = [Color(row).from_rec709_linear_to_scene_linear()[:] for row in np.eye(3)]
    return bool(np.allclose(rows, np.eye(3), atol=1e-3))


def _to_scene_linear(pixels: Array, space: str) -> Array:
    """Blender converts a float image as it loads it, so the bytes go through one."""
    height, width, _ = pixels.shape
    result = pixels.copy()
    result[..., 3] = 1
    with bpy.data.temp_data() as data:
        image = data.images.new("Converted", width, height, float_buffer=True, is_data=True)
        image.pixels.foreach_set(result.reshape(-1))
        image.pack()
        image.colorspace_settings.name = space
        image.pixels.foreach_get(result.reshape(-1))
    result[..., 3] = pixels[..., 3]
    return result
