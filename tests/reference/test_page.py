"""The report's page in a real browser."""

import html
import json
import re
import shutil
import subprocess

import numpy as np
import pytest

from . import page
from .comparison import Comparison, Figure

NAME = "<img src=x onerror=\"document.title='run'\"></h3> & ../顔 <!--main-->"
PROBE = """<script>onload = () => {
  const all = selector => [...document.querySelectorAll(selector)];
  const slider = all("input")[0];
  slider.value = 20;
  slider.dispatchEvent(new Event("input", {bubbles: true}));
  all(".wipe")[0].scrollIntoView();
  const box = all(".wipe")[0].getBoundingClientRect();
  const shownAt = share => document.elementFromPoint(box.x + share * box.width, box.y + 5).alt;
  document.body.textContent = JSON.stringify({
    title: document.title,
    names: all("h1, h2, h3, p").map(element => element.textContent),
    widths: all("img").map(image => image.naturalWidth),
    wiped: [shownAt(0.15), shownAt(0.25)],
    failures: all(".fail").length,
  });
}</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_pictures_load_the_wipe_moves_and_names_stay_text(tmp_path):
    black, white = np.zeros((8, 12)), np.ones((8, 12))
    figures = [Figure(NAME, 1, at_most=2), Figure("error", np.nan, at_most=2)]
    section = page.Section(NAME, NAME, [Comparison(NAME, black, white, white, 1, figures)])
    path = page.write(tmp_path / "report", NAME, [section])
    path.write_text(path.read_text("utf-8") + PROBE, "utf-8")
    # Chromium's sandbox refuses to run as root. The page is ours, and needs no network.
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'profile'}"]
    done = subprocess.run(
        ["chromium", *flags, "--dump-dom", path.as_uri()], capture_output=True, timeout=300
    )
    body = re.search(r"<body>(\{.*\})</body>", done.stdout.decode())
    assert body, done.stderr.decode()
    assert json.loads(html.unescape(body[1])) == {
        "title": "Inkray comparison report",
        "names": [NAME] * 4,
        "widths": [12] * 5,
        "wiped": [f"{NAME}: reference", f"{NAME}: render"],
        "failures": 2,
    }
