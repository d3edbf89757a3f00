import os
import shutil

import pytest
from kits.reports import MARKUP, Frost, meadow

from mallotus.coupler.report import write_report

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1200,1000",
]
COLOUR = """const [x, y] = arguments, map = document.querySelector("#sheets canvas");
const pixel = map.getContext("2d").getImageData(x * map.width, y * map.height, 1, 1);
return [...pixel.data].slice(0, 3)"""


@pytest.fixture
def browser(tmp_path):
    binary = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (binary and (driver := shutil.which("chromedriver"))):
        pytest.skip("Chromium and chromedriver are not both on PATH")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*FLAGS, f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * root]:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chromium:
        yield chromium


def test_the_controls_work(browser):
    from selenium.webdriver import ActionChains, Keys
    from selenium.webdriver.support.wait import WebDriverWait

    def find(selector):
        return browser.find_element("css selector", selector)

    meadow(name=MARKUP, ice=Frost()).run(days=20, out="a").close()
    browser.get(write_report(["a"]).resolve().as_uri())
    wait = WebDriverWait(browser, 20, 0.05)
    wait.until(lambda _: find("#date").text == "2000-01-01")
    assert find("h1").text == MARKUP
    assert browser.execute_script("return [...document.images].every(x => x.naturalWidth)")
    colours = browser.execute_script("return atlas.layers[0].colours")
    assert browser.execute_script(COLOUR, 0.86, 0.58) == colours[0]

    find("#time").send_keys(Keys.END)
    assert find("#date").text == "2000-01-21"
    assert browser.execute_script(COLOUR, 0.86, 0.58) == colours[-1]
    assert browser.execute_script(COLOUR, 0.13, 0.82) == [0xCF, 0xCA, 0xC0]  # land, bottom left
    assert browser.execute_script(COLOUR, 0.5, 0.25) == [0x19, 0xC3, 0xFF]  # the ice edge
    ActionChains(browser).move_to_element(find("#sheets canvas")).perform()
    assert find("#sheets p:last-child").text.endswith(": 40 g m⁻²")  # column 2 after 20 days

    find("#back").click()
    assert find("#date").text == "2000-01-20"
    find("#play").click()
    wait.until(lambda _: find("#date").text < "2000-01-20")  # round the end
    find("#play").click()
    assert find("#play").text == "Play"
    find("#layers [title=ice]").click()
    assert find("#map-title").text.startswith("Ice cover")

    find("#search").send_keys("weed.rate")
    assert find("#count").text == "1 of 1"
    find("#marked").click()
    assert not find(".parameter").is_displayed()
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
