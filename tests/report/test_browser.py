"""Real reports in headless browsers. A page of the test's own measures them in frames of several widths."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.results import Result, document
from fwtheory.claims.typeset import formula, presentation
from fwtheory.report.publishing import write_report

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
PREFERENCES = {
    "browser.dom.window.dump.enabled": True,
    "security.fileuri.strict_origin_policy": False,
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
}
MEASURE = """<script>
const iframes = document.getElementsByTagName("iframe"), box = part => part.getBoundingClientRect();
const middle = part => (box(part).top + box(part).bottom) / 2;
function measure(frame) {
  const page = frame.contentDocument, root = page.documentElement;
  const all = selector => [...page.querySelectorAll(selector)];
  const style = part => frame.contentWindow.getComputedStyle(part);
  const summary = box(page.querySelector(".tally, .badge")).bottom;
  all("details").forEach(part => part.open = true);
  return {
    name: frame.name,
    overflow: root.scrollWidth - root.clientWidth,
    cut: all(".formula, .scroll, pre, .tile, .tile p, dt, td").filter(
      part => part.clientWidth && part.scrollWidth > part.clientWidth + 1).map(part => part.textContent),
    hidden: all("tbody td").filter(cell => cell.textContent.trim() && !box(cell).height).length,
    taps: all("a.chip").map(chip => Math.min(box(chip).width, box(chip).height)),
    images: [...page.images].map(image => image.naturalWidth),
    filters: [...page.images].map(image => style(image).filter),
    colours: all("p, a, h1, h2, dd, td, small").map(part => style(part).color),
    background: style(page.body).backgroundColor,
    formulas: all("mfrac").map(({children: [up, down]}) => middle(up) + 5 < middle(down)),
    sizes: all(".formula math").map(part => parseFloat(style(part).fontSize)),
    columns: all(".erratum > div").map(part => box(part).top),
    scripts: page.scripts.length,
    summary,
  };
}
onload = () => {
  const found = JSON.stringify([...iframes].map(measure));
  document.body.textContent = found;
  if (window.dump) dump(`<body>${found}</body>`);
};
</script>"""

needs_chromium = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on the PATH")
needs_firefox = pytest.mark.skipif(FIREFOX is None, reason="Firefox is not on the PATH")


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


def chromium(folder, *arguments):
    return output_of(CHROMIUM, *FLAGS, f"--user-data-dir={folder / 'profile'}", *arguments)


def in_chromium(page):
    return html.unescape(chromium(page.parent, "--allow-file-access-from-files", "--dump-dom", page.as_uri()))


def in_firefox(page):
    profile = page.parent / "profile"
    profile.mkdir()
    lines = (f'user_pref("{name}", {json.dumps(value)});' for name, value in PREFERENCES.items())
    (profile / "user.js").write_text("\n".join(lines))
    options = "--headless", "--no-remote", "--profile", profile, "--screenshot", profile / "page.png"
    return output_of(FIREFOX, *options, page.as_uri())


def measured(folder, browser, views):
    """Each page in the folder, at each width and colour scheme. A frame takes the scheme from its style."""
    frames = [
        f'<iframe name="{page} {width} {scheme}" src="{page}" width="{width}" height="700"'
        f' style="color-scheme: {scheme}"></iframe>'
        for page in (path.relative_to(folder) for path in folder.rglob("*.html"))
        for width, scheme in views
    ]
    (folder / "frames.html").write_text(MEASURE + "".join(frames))
    return json.loads(re.findall(r"<body>(\[.*)</body>", browser(folder / "frames.html"))[-1])


def contrast(first, second):
    """As the Web Content Accessibility Guidelines define it."""

    def luminance(colour):
        channels = (int(each) / 255 for each in re.findall(r"\d+", colour)[:3])
        linear = (each / 12.92 if each < 0.04 else ((each + 0.055) / 1.055) ** 2.4 for each in channels)
        return sum(weight * each for weight, each in zip((0.2126, 0.7152, 0.0722), linear, strict=True))

    dark, light = sorted(map(luminance, (first, second)))
    return (light + 0.05) / (dark + 0.05)


@needs_chromium
def test_pages_load_whole_fit_a_phone_and_follow_the_theme(sample, attack, cli, problems, tmp_path):
    write_report(sample(attack + "long" * 20), tmp_path / "sample")
    claims = "--claim", "theorem-1b-printed", "--claim", "theorem-1b"
    assert cli("check", problems / "sharp-triangle.json", *claims, "--out", tmp_path / "check").status == 1
    pages = measured(tmp_path, in_chromium, [(360, "dark"), (1200, "light")])
    assert len(pages) == 22 and sum(bool(page["images"] and page["formulas"]) for page in pages) >= 4
    assert any(page["columns"] for page in pages) and any(page["taps"] for page in pages)
    for page in pages:
        name, is_narrow_and_dark = page["name"], page["name"].endswith("dark")
        assert (page["overflow"], page["cut"], page["hidden"], page["scripts"]) == (0, [], 0, 0), name
        assert all(page["images"]) and all(page["formulas"]) and page["summary"] < 700, name
        assert (contrast(page["background"], "0 0 0") < 2) == is_narrow_and_dark, name
        assert all(("invert" in each) == is_narrow_and_dark for each in page["filters"]), name
        on_the_background = set(page["colours"]) - {page["background"]}
        assert all(contrast(colour, page["background"]) >= 4.5 for colour in on_the_background), name
        if is_narrow_and_dark:
            assert min(page["taps"], default=44) >= 44, name
        else:
            assert len(set(page["columns"])) <= 1, name


@pytest.mark.parametrize(
    "browser",
    [pytest.param(in_chromium, marks=needs_chromium), pytest.param(in_firefox, marks=needs_firefox)],
)
def test_every_formula_of_the_catalogue_is_set_and_fits_a_phone(browser, tmp_path):
    def distinct(formulas):
        return list({each["text"]: each for each in formulas}.values())

    claims = catalogue().values()
    shown = {
        key: distinct(each for claim in claims for each in presentation(claim)[key])
        for key in ("statement", "definitions", "notation")
    }
    lines = distinct(formula(line.relation) for claim in claims for line in claim.proof)
    proof = [{"statement": line, "verdict": "holds"} for line in lines]
    commentary = presentation(catalogue()["gw21/theorem-2"])["commentary"]
    result = Result("all", "holds", proof=proof, commentary=commentary, **shown)
    write_report(document("verify", [result]), tmp_path / "all")
    [page] = measured(tmp_path, browser, [(390, "light")])
    assert (page["overflow"], page["cut"]) == (0, [])
    assert len(page["formulas"]) > 200 and all(page["formulas"])
    assert min(page["sizes"]) >= 9


@needs_chromium
def test_a_report_prints(sample, tmp_path):
    page = write_report(sample(), tmp_path / "report")
    chromium(tmp_path, f"--print-to-pdf={tmp_path / 'report.pdf'}", page.as_uri())
    assert 1 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) <= 6
