import html
import json
import os
import re
import shutil
import subprocess

import pytest

import symjunction
from symjunction.render.html_report.mathml import mathml

HOSTILE = '</h4><img src=x onerror="document.title=1"><script>document.title=2</script> $x$ & {{ 7 * 7 }}'
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")

CLAIMS = f"""
[[claim]]
id = "mine/room"
title = {json.dumps(HOSTILE)}
source = {json.dumps(HOSTILE)}
show = "all(f[b] < s[b] + 1 for b in B)"
using = ["water-level/feasible"]

[[claim]]
id = "mine/proportional"
show = "all(f[a] * d[a2] == f[a2] * d[a] for a in A for a2 in A)"
expect = "refuted"
erratum = {{ kind = "typo", printed = {json.dumps(HOSTILE)}, fix = "<b>x</b>", corrections = ["mine/room"] }}
"""

# It opens the report in a frame, clicks a box of the first graph, and writes down what it sees.
READER = """
<iframe src="report.html" width="1000" height="800"></iframe><pre id="seen"></pre>
<script>onload = () => {
  const page = frames[0].document, all = x => [...page.querySelectorAll(x)];
  const box = all(".graph a").find(x => x.textContent.includes("load/below"));
  const inner = all("a").map(x => x.getAttribute("href") ?? x.getAttribute("xlink:href"));
  box.dispatchEvent(new MouseEvent("click", {bubbles: true}));
  setTimeout(() => seen.textContent = JSON.stringify({
    title: page.title, text: page.body.innerText, target: page.querySelector(":target")?.id,
    foreign: all("script, img, link, iframe, [src]").length, errors: all("merror").length,
    broken: inner.filter(x => !page.getElementById(x.slice(1))),
    widths: all("article > dl math").map(x => x.getBoundingClientRect().width),
    roads: all(".junction .capacity").length,
  }), 200);
}</script>
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "my claims.toml").write_text(CLAIMS)
    assert symjunction.verify(folder / "my claims.toml", timeout=100, report=folder / "report.html", jobs=1)
    return folder


def test_it_says_how_to_repeat_it_and_names_no_other_file(folder):
    text = (folder / "report.html").read_text("utf-8")
    assert "my claims.toml' --timeout 100 --report report.html" in html.unescape(text)
    assert re.search(r"z3-solver \d", text)
    assert "://" not in text


@pytest.mark.slow
@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_in_a_browser(folder):
    (folder / "reader.html").write_text(READER)
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
    flags += " disable-component-update allow-file-access-from-files virtual-time-budget=5000 dump-dom"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " no-sandbox"
    command = [CHROMIUM, *(f"--{x}" for x in flags.split()), f"--user-data-dir={folder / 'profile'}"]
    done = subprocess.run([*command, (folder / "reader.html").as_uri()], capture_output=True, timeout=200)
    seen = json.loads(html.unescape(re.search(r'"seen">(.*?)</pre>', done.stdout.decode(), re.S)[1]))
    assert (seen["title"], seen["foreign"], seen["errors"], seen["broken"]) == (
        "Verification report",
        0,
        0,
        [],
    )
    assert seen["text"].count(HOSTILE) >= 3
    assert seen["target"] == "claim:load/below"
    assert min(seen["widths"]) > 0
    assert seen["roads"] == 3


def test_a_comparison_is_not_markup():
    assert "&lt;script" in mathml(r"a < b \text{<script>}")


@pytest.mark.parametrize(("name", "words"), [("x.pdf", "must end in .html"), ("no/x.html", "folder")])
def test_a_bad_name_is_refused_before_the_work(tmp_path, name, words):
    with pytest.raises(symjunction.InputError, match=words):
        symjunction.verify(report=tmp_path / name)
