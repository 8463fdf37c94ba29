"""Dots: their tone, pitch, angle and place, and printing with them."""

import numpy as np
import pytest
from support.formulas import dot, sat
from support.measure import shrunk
from support.shapes import cube, floor, move, scale, sphere, square, turn
from support.stage import UNLIT, Map, Stage
from support.views import View, perspective

PATTERNS = ["dots", "lines", "crosshatch", "dither"]
HALFTONE = {"surface.model": "halftone", "surface.color": "1", "halftone.unit": "pixels"}
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
TONES = [0.04, 0.2, 0.5, 0.77, 0.96]


def sheet(*settings, tone=0.5, size=9):
    """A sheet that fills the picture, lit so that the halftone model's intensity is `tone`."""
    stage = Stage(HALFTONE, {"shadow.enabled": False}, *settings)
    stage.add(square(), scale(size))
    cosine = 2 * tone - 1
    stage.sun((np.sqrt(1 - cosine**2), 0, cosine))
    return stage


def window(picture):
    """Weights that fall to 0 at the border, so that part of a dot there does not count."""
    weights = np.outer(*(np.hanning(n + 2)[1:-1] for n in picture.shape))
    return weights / weights.sum()


def mean_tone(picture):
    return np.sum(picture * window(picture))


def spectrum(picture, pad=1):
    """Amplitudes, and their frequencies in cycles per pixel to the right and up."""
    size = pad * len(picture)
    weighted = (picture - mean_tone(picture)) * window(picture)
    fx, fy = np.meshgrid(np.fft.fftfreq(size), -np.fft.fftfreq(size))
    return 2 * np.abs(np.fft.fft2(weighted, (size, size))), fx, fy


def ruling(picture):
    """The pitch and angle of the strongest wave."""
    amplitude, fx, fy = spectrum(picture, 4)
    peak = np.unravel_index(amplitude.argmax(), amplitude.shape)
    return 1 / np.hypot(fx[peak], fy[peak]), np.degrees(np.arctan2(fy[peak], fx[peak]))


def angle_apart(a, b, period=90):
    return abs((a - b + period / 2) % period - period / 2)


def screen_errors(pattern, pitch, angle, tone, settings=None, least=64):
    """The error in tone, and the strongest wave at less than half the screen's frequency."""
    period = pitch * (4 if pattern == "dither" else 1)
    size = int(np.clip(4 * period, least, 360))
    screen = {"halftone.pattern": pattern, "halftone.pitch": pitch, "halftone.angle": angle}
    screen["film.samples"] = 1  # screens are filtered over the pixel, whatever the samples
    picture = sheet(screen, settings or {}, tone=tone).rgb(View(width=size, height=size))[..., 0]
    amplitude, fx, fy = spectrum(picture)
    return abs(mean_tone(picture) - tone), amplitude[np.hypot(fx, fy) < 0.5 / period].max()


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("pitch", [3, 3.1, 3.45, 4, 4.3, 5.66, 8, 13.7, 30])
def test_tone_holds_without_moire(pattern, pitch):
    angles = [0, 1, 15, 26.57, 45, 73] if pitch < 9 else [0, 37]
    errors = {(a, t): screen_errors(pattern, pitch, a, t) for a in angles for t in TONES}
    for kind in range(2):
        worst = max(errors, key=lambda case: errors[case][kind])
        assert errors[worst][kind] < 0.02, (["tone", "moiré"][kind], worst)


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("pitch", [3, 4, 5, 8, 8.49, 30])
def test_tone_holds_in_one_bit(pattern, pitch):
    settings = {"print.one_bit": True}
    angles = [0, 15, 45] if pitch < 9 else [45]
    errors = {
        (a, t): screen_errors(pattern, pitch, a, t, settings, 192) for a in angles for t in TONES
    }
    for kind in range(2):
        worst = max(errors, key=lambda case: errors[case][kind])
        assert errors[worst][kind] < 0.02, (["tone", "moiré"][kind], worst)


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("antialias", [True, False])
def test_paper_is_clean_and_solids_are_solid(pattern, antialias):
    settings = {"halftone.pattern": pattern, "halftone.antialias": antialias, "halftone.pitch": 5}
    assert sheet(settings, tone=1).rgb().min() > 0.9999
    assert sheet(settings, tone=0).rgb().max() < 0.0001


@pytest.mark.parametrize("pattern", PATTERNS)
def test_patterns_are_sharp(pattern):
    """A flat grey would hold its tone too."""
    picture = sheet({"halftone.pattern": pattern, "halftone.pitch": 20}).rgb()
    assert np.mean((picture < 0.02) | (picture > 0.98)) > 0.7
    hard = sheet({"halftone.pattern": pattern, "halftone.antialias": False}).rgb()
    assert np.abs(hard - hard.round()).max() < 1e-5


def test_small_dots_are_round_and_black():
    picture = sheet({"halftone.pitch": 32, "halftone.angle": 0}, tone=0.7).rgb()[:32, :32, 0]
    y, x = np.mgrid[:32, :32] - 15.5
    expected = sat(np.hypot(x, y) - 32 * np.sqrt(0.3 / np.pi) + 0.5)
    assert np.abs(picture - expected).max() < 0.12


@pytest.mark.parametrize(
    ("settings", "rows", "pitch"),
    [
        ({"halftone.pitch": 7}, 128, 7),
        ({"halftone.pitch": 12, "halftone.unit": "relative"}, 540, 6),
        ({"halftone.pitch": 6, "halftone.unit": "relative"}, 2160, 12),
        ({"halftone.pitch": 60, "halftone.unit": "lpi", "print.dpi": 600}, 128, 10),
    ],
    ids=["pixels", "540 rows", "2160 rows", "lpi"],
)
@pytest.mark.parametrize("angle", [0, 25])
def test_pitch_and_angle(settings, rows, pitch, angle):
    stage = sheet(settings, {"halftone.angle": angle, "halftone.pattern": "lines"})
    picture = stage.render(View(width=128, height=rows), region=(0, 0, 128, 128))[..., 0]
    measured, across = ruling(picture)
    assert measured == pytest.approx(pitch, rel=0.02)
    assert angle_apart(across, angle + 90, 180) < 1.5


def test_offset_shifts_the_pattern():
    settings = {"halftone.pitch": 8, "halftone.angle": 0}
    shifted = sheet(settings, {"halftone.offset": (0.25, 0.5)}).rgb()
    assert np.abs(shifted - np.roll(sheet(settings).rgb(), (4, -2), (0, 1))).max() < 1e-4


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("space", ["uv", "triplanar"])
@pytest.mark.parametrize("tone", [0.15, 0.5, 0.8])
def test_tone_holds_on_a_receding_plane(pattern, space, tone):
    view = perspective((0, 1, 0), (0, 0, -3.9), width=384, height=192)
    tiling = 8 * (800 if space == "uv" else 1) * (2 if pattern == "dither" else 1)
    settings = {"halftone.pattern": pattern, "halftone.space": space, "halftone.angle": 30}
    stage = Stage(
        HALFTONE, settings, {"halftone.tiling": (tiling, tiling), "shadow.enabled": False}
    )
    stage.add(floor(400))
    stage.sun((np.sqrt(1 - (2 * tone - 1) ** 2), 2 * tone - 1, 0))
    picture = stage.rgb(view)[..., 0]
    assert picture[-32:].std() > 0.2
    for top in range(0, 150, 16):
        assert mean_tone(picture[top : top + 48]) == pytest.approx(tone, abs=0.02)
    # Dots that are too fine to draw become their flat tone, rather than moiré.
    assert np.abs(picture[:20] - tone).max() < 0.02


@pytest.mark.parametrize(
    ("space", "sticks"), [("screen", False), ("uv", True), ("triplanar", True)]
)
def test_pattern_sticks_to_a_moving_object(space, sticks):
    pictures = []
    for pixels in (0, 5):
        stage = Stage(HALFTONE, {"halftone.space": space, "halftone.tiling": (4, 4)})
        stage.add(cube(), move(pixels * View().pixel) @ turn("y", 30) @ turn("x", 20) @ scale(0.6))
        stage.sun((1, 1, 0))
        pictures.append(stage.rgb())
    error = np.abs(np.roll(pictures[0], 5, 1) - pictures[1]).mean()
    assert error < 0.001 if sticks else error > 0.02


@pytest.mark.parametrize("strength", [1, 0.6])
def test_cast_shadow_is_solid_or_a_dot_tone(strength):
    stage = Stage(HALFTONE, {"shadow.strength": strength})
    stage.add(square(), scale(2))
    stage.add(square(), move(0, 0, 1) @ scale(2), settings={"object.visible": False})
    stage.sun((0, 0, 1))
    assert mean_tone(stage.rgb()[..., 0]) == pytest.approx(1 - strength, abs=0.005)


@pytest.mark.parametrize("model", ["toon", "halftone", "cel", "openlit", "pbr"])
def test_one_bit_is_pure(model):
    settings = {
        "print.one_bit": True,
        "lines.enabled": True,
        "lines.width": 12,
        "hull.enabled": True,
    }
    stage = Stage(HALFTONE, settings, {"surface.model": model, "film.transparent": False})
    stage.add(sphere(), material={"surface.color": (0.9, 0.5, 0.4)})
    glass = {"surface.alpha_mode": "blend", "surface.alpha": 0.5}
    stage.add(square(), move(1, 0, 1.5) @ scale(0.7), glass)
    stage.sun((1, 1, 1), settings={"light.angle": 10})
    picture = stage.render()
    assert set(np.unique(picture)) == {0, 1} and picture[..., 3].min() == 1
    assert np.ptp(picture[..., :3], axis=-1).max() == 0


def printed(color, *settings, size=160):
    stage = Stage(UNLIT, {"surface.color": color, "halftone.unit": "pixels"}, *settings)
    stage.add(square(), scale(2))
    return stage.rgb(View(width=size, height=size))


def mean_color(picture):
    return np.array([mean_tone(picture[..., c]) for c in range(3)])


@pytest.mark.parametrize(
    ("settings", "tone", "bare"),
    [
        ({}, 0.3, 0.3),
        ({"print.black_point": 0.2, "print.white_point": 0.6}, 0.3, 0.25),
        ({"print.black_point": 0.2}, 0.15, 0),
        ({"print.white_point": 0.6}, 0.7, 1),
        ({"print.gamma": 2}, 0.25, 0.5),
        ({"print.tones": 3}, 0.33, 0.25),
    ],
    ids=str,
)
def test_mono_print_follows_its_curve(settings, tone, bare):
    ink, paper = np.array([0.1, 0, 0.3]), np.array([0.9, 0.8, 0.6])
    press = {"print.screen": "mono", "print.ink": ink, "print.on_paper": True, "film.paper": paper}
    picture = printed((tone,) * 3, press, settings)
    assert mean_color(picture) == pytest.approx(paper * (ink + (1 - ink) * bare), abs=0.005)


@pytest.mark.parametrize("generation", [1, 0.4])
@pytest.mark.parametrize(
    "color",
    [(1, 1, 1), (0.8, 0.5, 0.4), (0.2, 0.4, 0.6), (0.3, 0.5, 0.2), (0.3, 0.3, 0.3)],
    ids=str,
)
def test_four_inks_mix_to_the_colour(color, generation):
    settings = {"print.screen": "cmyk", "print.black_generation": generation, "halftone.pitch": 6}
    picture = printed(color, settings)
    assert mean_color(picture) == pytest.approx(color, abs=0.02)
    if len(set(color)) == 1:
        assert (np.ptp(picture, axis=-1).max() < 1e-4) == (generation == 1 or color[0] == 1)


@pytest.mark.parametrize(
    ("key", "default", "color", "channel"),
    [
        ("print.cyan_angle", 15, (0.5, 1, 1), 0),
        ("print.magenta_angle", 75, (1, 0.5, 1), 1),
        ("print.yellow_angle", 0, (1, 1, 0.5), 2),
        ("halftone.angle", 45, (0.5, 0.5, 0.5), 0),
    ],
)
def test_each_ink_has_its_own_angle(key, default, color, channel):
    for settings, angle in [({}, default), ({key: 33}, 33)]:
        pitch, measured = ruling(printed(color, {"print.screen": "cmyk"}, settings)[..., channel])
        assert pitch == pytest.approx(8, rel=0.02) and angle_apart(measured, angle) < 1.5


@pytest.mark.parametrize("model", ["toon", "cel"])
def test_screen_tone_fills_the_shade_bands_alone(model):
    view = View(width=320, height=320, half_height=1)
    settings = {"surface.model": model, "surface.color": (0.9, 0.6, 0.5), "cel.specular_size": 0}
    stage = Stage(settings, {"halftone.unit": "pixels", "halftone.pitch": 5})
    stage.add(sphere())
    stage.sun((1, 0.3, 0.8))
    plain = stage.render(view)
    dotted = stage.set({"print.screen": "shade"}).rgb(view)
    tone = dot(plain[..., :3], LUMINANCE).round(4) * (plain[..., 3] == 1)
    levels, counts = np.unique(tone, return_counts=True)
    *shades, lit = levels[(counts > 1000) & (levels > 0)]
    assert len(shades) == {"toon": 3, "cel": 2}[model]
    assert np.abs(dotted - plain[..., :3])[shrunk(tone == lit)].max() < 1e-5
    for shade in shades:
        band = dot(dotted, LUMINANCE)[shrunk(tone == shade)]
        assert band.mean() == pytest.approx(shade, abs=0.02) and np.ptp(band) > 0.5 * lit


def test_image_pattern_in_uv_space():
    ramp = Map((np.arange(256)[None] + 0.5) / 256)
    settings = {"halftone.image": ramp, "halftone.space": "uv", "halftone.tiling": (2, 2)}
    row = sheet(settings, tone=0.25, size=1.25).rgb()[48, :, 0]
    assert row[[6, 54]] == pytest.approx(1) and row[[18, 42, 66, 90]] == pytest.approx(0)


@pytest.mark.parametrize(("pitch", "fades"), [(2, True), (3, False)])
def test_a_screen_too_fine_to_show_gets_a_warning(pitch, fades):
    stage = Stage(
        UNLIT, {"print.screen": "mono", "halftone.unit": "pixels", "halftone.pitch": pitch}
    )
    stage.add(square(), scale(9), {"surface.color": "0.5"})
    assert (np.ptp(stage.rgb()) < 0.01) == fades
    assert any("too fine" in warning for warning in stage.scene.warnings) == fades
