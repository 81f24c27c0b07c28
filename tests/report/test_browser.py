"""Real reports in headless Chromium. A page of the test's own measures them in frames of several widths."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from fwtheory.report.publishing import write_report

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
MEASURE = """<script>
const iframes = document.getElementsByTagName("iframe");
onload = () => document.body.textContent = JSON.stringify([...iframes].map(frame => {
  const page = frame.contentDocument, root = page.documentElement;
  return {
    name: frame.name,
    overflow: root.scrollWidth - root.clientWidth,
    images: [...page.images].map(image => image.naturalWidth),
    formulas: [...page.querySelectorAll("mfrac")].map(
      ({children: [up, down]}) => up.getBoundingClientRect().bottom <= down.getBoundingClientRect().top),
    scripts: page.scripts.length,
    summary: page.querySelector(".tally, .badge").getBoundingClientRect().bottom,
  };
}));
</script>"""

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on the PATH")


def browse(folder, *arguments):
    command = [CHROMIUM, *FLAGS, f"--user-data-dir={folder / 'profile'}", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


def test_pages_load_whole_and_fit_a_phone(sample, attack, cli, problems, tmp_path):
    write_report(sample(attack + "long" * 20), tmp_path / "sample")
    triangle = problems / "sharp-triangle.json"
    assert cli("check", triangle, "--claim", "theorem-1b-printed", "--out", tmp_path / "check").status == 1
    pages = [path.relative_to(tmp_path) for path in tmp_path.rglob("*.html")]
    frames = [
        f'<iframe name="{page} {width}" src="{page}" width="{width}" height="700"></iframe>'
        for page in pages
        for width in (360, 1200)
    ]
    (tmp_path / "frames.html").write_text(MEASURE + "".join(frames))
    dom = browse(
        tmp_path, "--allow-file-access-from-files", "--dump-dom", (tmp_path / "frames.html").as_uri()
    )
    pages = json.loads(html.unescape(re.search(r"<body>(.*)</body>", dom, re.DOTALL)[1]))
    assert len(pages) == 18 and sum(bool(page["images"] and page["formulas"]) for page in pages) >= 4
    for page in pages:
        assert page["overflow"] == 0 and page["scripts"] == 0, page
        assert all(page["images"]) and all(page["formulas"]), page
        assert page["summary"] < 700, page


def test_a_report_prints(sample, tmp_path):
    page = write_report(sample(), tmp_path / "report")
    browse(tmp_path, f"--print-to-pdf={tmp_path / 'report.pdf'}", page.as_uri())
    assert 1 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) <= 6
