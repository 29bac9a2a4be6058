import io
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from oracles import TABLE_1, literal_run
from playwright.sync_api import expect
from pytest import approx

import fillrate as fr
from fillrate import widgets
from fillrate.widgets._periods import HISTORY, LEVELS

pytestmark = pytest.mark.filterwarnings("ignore::fillrate.NegativeDemandWarning")
BOOK = Path(__file__).parents[1] / "book"


def numbers(text):
    return [float(x) for x in re.findall(r"-?\d+\.?\d*", text)]


def figure_1(level, cv, L, mean=100):
    item = fr.SingleStage(fr.Normal(mean, mean * cv[0]), L[0])
    parts, exact = item.regions(level[0]), item.fill_rate(level[0])
    nine, ten = (item.approximate_fill_rate(level[0], equation) for equation in (9, 10))
    shown = parts if parts.a1 > 0 else parts[1:]
    return [*shown, exact, exact, nine, nine - exact, ten, ten - exact]


def area(level, cv, L):
    item = fr.SingleStage(fr.Gamma(100, 100 * cv[0]), L[0])
    rate = item.fill_rate(level[0])
    return [
        round(100 * rate, 1),
        round(100 - 100 * rate, 1),
        rate,
        item.cycle_service_level(level[0]),
    ]


def shortfall(stages, capacity, level, gap):
    n = int(stages[0])
    chain = fr.Serial(fr.Discrete(TABLE_1), (capacity or [None]) * n)
    levels = level[0] + gap[0] * np.arange(n)
    b = chain.bounds(levels)
    rates = [b.lower_29, b.lower_27, chain.fill_rate(levels), b.upper_29, b.upper_27]
    return [*levels, chain.shortfall(levels).cdf(0), *rates]


def periods(time, capacity):
    t, event = int(time[0]) - 1, int(time[1])
    capacities = (capacity or [None]) * 2 + [None]
    stock, batches, met = literal_run([*HISTORY, 0], LEVELS, capacities, [0] * 3)
    now = [stock[t], stock[t + 1] + [HISTORY[t], 0, 0], stock[t + 1]][event - 1]
    done = t + (event == 3)
    return [
        event,
        *now[::-1],
        *(batches[t][::-1] if event > 1 else []),
        *([met[t], HISTORY[t]] if event == 3 else []),
        max(-now[0], 0),
        *([met[:done].sum() / sum(HISTORY[:done])] if done else []),
        fr.Serial(fr.Discrete(TABLE_1), capacities).fill_rate(LEVELS),
    ]


def move_every_slider(widget, expected):
    def compare():
        settings = map(numbers, widget.locator(".fr-controls b").all_inner_texts())
        shown = numbers(" ".join(widget.locator(".fr-numbers b").all_inner_texts()))
        assert shown == approx(expected(*settings), abs=5.1e-5)

    sliders = widget.get_by_role("slider")
    expect(sliders.first).to_be_enabled(timeout=60_000)
    compare()
    for slider in sliders.all():
        assert slider.get_attribute("aria-label")
        start, drawings = slider.input_value(), set()
        for key in ("Home", "ArrowRight", "End", "ArrowLeft"):
            slider.press(key)
            compare()
            drawings.add(widget.locator("svg").inner_html())
        assert int(slider.input_value()) == int(slider.get_attribute("max")) - 1
        assert len(drawings) > 2
        slider.fill(start)
    for key in ("Home", "End"):  # the corners
        for slider in sliders.all():
            slider.press(key)
            compare()
    assert "nan" not in widget.locator("svg").inner_html().lower()


PAGES = {
    "03-model": periods,
    "04-single-stage": area,
    "05-gamma-and-normal": figure_1,
    "07-multistage": shortfall,
}


@pytest.mark.parametrize("name", PAGES)
def test_sliders_in_the_static_site(site, phone, name):
    phone.goto((site / "book" / f"{name}.html").as_uri())
    widget = phone.locator(".fr-widget")
    move_every_slider(widget, PAGES[name])
    slider = widget.get_by_role("slider").first
    slider.tap(position={"x": 3, "y": 14})
    assert slider.input_value() == "0"


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_widget_ink_stands_out_in_both_themes(site, phone, theme):
    phone.emulate_media(color_scheme=theme)
    phone.goto((site / "book" / "05-gamma-and-normal.html").as_uri())
    ground = imread(io.BytesIO(phone.locator(".fr-figure").screenshot()))[2, 2, :3].mean()
    ink = phone.locator(".fr-figure text").first.evaluate("(text) => getComputedStyle(text).fill")
    assert (ground > 0.5) == (theme == "light")
    assert abs(np.mean(numbers(ink)) / 255 - ground) > 0.6


def test_a_reader_without_scripts_sees_the_first_frame(site, browser):
    page = browser.new_context(java_script_enabled=False).new_page()
    page.goto((site / "book" / "05-gamma-and-normal.html").as_uri())
    expect(page.locator(".fr-figure svg")).to_be_visible()
    expect(page.locator(".fr-numbers")).to_contain_text(f"{figure_1([350], [0.5], [2])[3]:.4f}")


@pytest.fixture
def lab(tmp_path):
    """The address of chapter 5 in a JupyterLab of its own."""
    shutil.copy(BOOK / "05-gamma-and-normal.ipynb", tmp_path / "chapter.ipynb")
    token, log = secrets.token_hex(16), tmp_path / "log.txt"
    folders = {f"JUPYTER_{x}_DIR": str(tmp_path / x) for x in ("CONFIG", "DATA", "RUNTIME")}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with log.open("w") as out:
        command = [sys.executable, "-m", "jupyterlab", *options]
        server = subprocess.Popen(command, cwd=tmp_path, env=os.environ | folders, stderr=out)
    try:
        for _ in range(600):
            if found := re.search(r"http://127\.0\.0\.1:\d+", log.read_text()):
                break
            time.sleep(0.1)
        assert found, log.read_text()
        yield f"{found[0]}/lab/tree/chapter.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(30)


def test_figure_1_in_jupyterlab(browser, lab):
    page = browser.new_page(viewport={"width": 1200, "height": 6000})
    page.route(
        lambda url: url.startswith("http") and "//127.0.0.1:" not in url, lambda r: r.abort()
    )
    page.goto(lab)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.status === 'idle'", timeout=90_000)
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    page.evaluate(
        """() => {
          const notebook = jupyterapp.shell.currentWidget.content;
          const has = (cell) => cell.model.sharedModel.source.includes("widgets.figure_1");
          return notebook.scrollToItem(notebook.widgets.findIndex(has));
        }"""
    )
    move_every_slider(page.locator(".fr-widget"), figure_1)
    page.close()


def test_figure_1_opens_on_a_students_own_item(phone, tmp_path):
    data, _ = widgets.figure_1(mean=40, sd=13, lead_time=7)._repr_mimebundle_()
    (tmp_path / "own.html").write_text(f"<meta charset=utf-8>{data['text/html']}", "utf-8")
    phone.goto((tmp_path / "own.html").as_uri())
    assert phone.locator(".fr-controls b").all_inner_texts()[1:] == ["0.325", "7"]
    move_every_slider(phone.locator(".fr-widget"), lambda *x: figure_1(*x, mean=40))


def test_figure_1_refuses_bad_input():
    with pytest.raises(ValueError, match="lead_time must be at least 1"):
        widgets.figure_1(lead_time=0)
    with pytest.raises(ValueError, match="sd must be greater than 0"):
        widgets.figure_1(sd=0)


def test_the_contributors_example_makes_a_widget():
    code = re.search(r"(?s)```python\n(.*?)```", (BOOK / "instructors.md").read_text("utf-8"))[1]
    names = {}
    exec(code.replace("\nWidget(", "\nwidget = Widget("), names)
    assert "<b>17</b>" in names["widget"]._repr_mimebundle_()[0]["text/html"]
