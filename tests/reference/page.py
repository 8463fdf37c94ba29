"""Writes comparisons as a static page. Files are numbered, so that names are only ever text."""

from html import escape
from pathlib import Path
from typing import NamedTuple

import numpy as np
from support.formulas import grey, srgb_to_linear
from support.measure import write_png

TEMPLATE = Path(__file__).with_name("page.html")


class Section(NamedTuple):
    title: str
    text: str
    comparisons: list


def heat(comparison):
    """Black through red and yellow to white, and grey where nothing is compared."""
    error = grey(comparison.error / comparison.scale)
    return srgb_to_linear(np.where(np.isnan(error), 0.35, np.clip(3 * error - (0, 1, 2), 0, 1)))


def verdict(passed):
    return '<span class="pass">pass</span>' if passed else '<span class="fail">FAIL</span>'


def article(comparison, folder, stem):
    pictures = {"reference": comparison.reference, "render": comparison.render}
    tags = {}
    for role, picture in {**pictures, "difference": heat(comparison)}.items():
        write_png(folder / f"{stem}-{role}.png", picture)
        tags[role] = f'<img src="{stem}-{role}.png" alt="{escape(comparison.name)}: {role}">'
    rows = "".join(
        f"<tr><td>{escape(f.name)}<td>{f.value:.4g}<td>{f.limit}<td>{verdict(f.passed)}"
        for f in comparison.figures
    )
    links = {role: f'<a href="{stem}-{role}.png">{tag}</a>' for role, tag in tags.items()}
    return f"""<article><h3>{escape(comparison.name)}</h3><table>{rows}</table><div class="row">
<figure>{links["reference"]}<figcaption>Reference</figcaption></figure>
<figure>{links["render"]}<figcaption>Inkray</figcaption></figure>
<figure>{links["difference"]}
<figcaption>Difference: white is {comparison.scale:g}, grey is not compared</figcaption></figure>
<figure><div class="wipe">{tags["render"]}{tags["reference"]}</div>
<input type="range" aria-label="Wipe"><figcaption>Reference | Inkray</figcaption></figure>
</div></article>
"""


def write(folder, title, sections):
    folder.mkdir(parents=True, exist_ok=True)
    contents, body = "", ""
    for i, section in enumerate(sections):
        passed = not any(comparison.faults() for comparison in section.comparisons)
        state = verdict(passed) if section.comparisons else "skipped"
        contents += f'<li><a href="#s{i}">{escape(section.title)}</a> {state}'
        body += f'<h2 id="s{i}">{escape(section.title)}</h2><p>{escape(section.text)}</p>\n'
        body += "".join(article(c, folder, f"{i}-{j}") for j, c in enumerate(section.comparisons))
    main = f"<h1>{escape(title)}</h1><ol>{contents}</ol>\n{body}"
    (folder / "index.html").write_text(TEMPLATE.read_text().replace("<!--main-->", main), "utf-8")
    return folder / "index.html"
