import os
import shutil
from pathlib import Path

import pytest
from kits.food_chains import SNAIL_MASS, holder, pond, taking
from kits.pond import Algae, pond as coupled_pond
from kits.reports import MARKUP, Frost, meadow
from kits.toys import toy

from mallotus.coupler import Variable
from mallotus.coupler.graphs import Explorer
from mallotus.coupler.report import write_report
from mallotus.couplings import barents_food_web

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
COLOUR = """const [x, y] = arguments, map = document.querySelector("#panels canvas");
const pixel = map.getContext("2d").getImageData(x * map.width, y * map.height, 1, 1);
return [...pixel.data].slice(0, 3)"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    binary = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (binary and (driver := shutil.which("chromedriver"))):
        pytest.skip("Chromium and chromedriver are not both on PATH")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    profile = tmp_path_factory.mktemp("profile")
    for flag in [*FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * root]:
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
    wait.until(lambda _: find("#date").text == "2000-01-21")  # the weed at its best
    find("#time").send_keys(Keys.HOME)
    assert find("h1").text == MARKUP
    assert browser.execute_script("return [...document.images].every(x => x.naturalWidth)")
    colours = browser.execute_script("return atlas.layers[0].colours")
    assert browser.execute_script(COLOUR, 0.86, 0.58) == colours[0]

    find("#time").send_keys(Keys.END)
    assert find("#date").text == "2000-01-21"
    assert browser.execute_script(COLOUR, 0.86, 0.58) == colours[-1]
    assert browser.execute_script(COLOUR, 0.13, 0.82) == [0xCF, 0xCA, 0xC0]  # land, bottom left
    assert browser.execute_script(COLOUR, 0.5, 0.25) == [0x19, 0xC3, 0xFF]  # the ice edge
    ActionChains(browser).move_to_element(find("#panels canvas")).perform()
    assert find("#panels p:last-child").text.endswith(": 40 g m⁻²")  # column 2 after 20 days

    find("#back").click()
    assert find("#date").text == "2000-01-20"
    find("#play").click()
    wait.until(lambda _: find("#date").text < "2000-01-20")  # round the end
    find("#play").click()
    assert find("#play").text == "Play"
    find("#layers [title=ice]").click()
    assert find("#map-title").text.startswith("Ice cover")

    # A map that is blank at the date leads to its own, unless the date is held.
    assert find("#layers [title=weed] small").text == "2000-01-21"
    find("#time").send_keys(Keys.HOME)
    find("#hold").click()
    find("#layers [title=weed]").click()
    assert find("#date").text == find("#layers [title=weed] small").text == "2000-01-01"
    find("#hold").click()
    find("#layers [title=weed]").click()
    assert find("#date").text == "2000-01-21"
    assert find("#moved").text.startswith("Moved from 2000-01-01")
    find("#back").click()
    find("#layers [title=ice]").click()
    assert (find("#date").text, find("#moved").text) == ("2000-01-20", "")

    find("#search").send_keys("weed.rate")
    assert find("#count").text == "1 of 1"
    find("#marked").click()
    assert not find(".parameter").is_displayed()
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_a_comparison_opens_with_its_flows_and_has_a_food_web_for_each_year(browser):
    def texts(selector):
        found = browser.find_elements("css selector", selector)
        return [element.text for element in found if element.is_displayed()]

    odd = Variable("weed", "g m-2", MARKUP, substance=MARKUP)
    for name, daily in (("a", 50), ("<i>b", 80)):
        net = toy(**taking(SNAIL_MASS, daily, MARKUP))
        roles = {"worms": None, "net": net, "bog": holder(odd), "spade": toy(**taking(odd, 1))}
        model = pond(year_starts="01-01", **roles)
        model.run(days=376, out=name).close()
    browser.get(write_report(["a", "<i>b"]).resolve().as_uri())
    assert texts("main > section:first-child h3") == ["snail mass: <i>b against a"]
    assert texts("#flows tbody th") == ["At the start", MARKUP, "At the end"]
    assert texts("#flows .difference") == ["0", *["\N{MINUS SIGN}11.3"] * 2]  # 0.03 kt x 376 d
    assert MARKUP in texts(".member text")

    assert sorted(texts(".amount")) == ["0.366", "18.3", "73.2"]
    browser.find_element("id", "year-after").click()
    assert sorted(texts(".amount")) == ["0.01", "0.5", "2"]
    assert texts(".period") == ["2001-01-01 to 2001-01-11, part of a year"]
    browser.find_element("css selector", "#food-web .tabs button:last-child").click()
    assert sorted(texts(".amount")) == ["0.01", "0.8", "2"]
    assert browser.execute_script("return document.querySelector('[onerror]')") is None
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


class GraphPage:
    """The explorer in the browser, worked as a user would."""

    def __init__(self, browser, path):
        self.browser = browser
        browser.get(Path(path).resolve().as_uri())

    def all(self, selector):
        return self.browser.find_elements("css selector", f".explorer {selector}")

    def texts(self, selector):
        return [element.text for element in self.all(selector)]

    def click(self, selector, text):
        button = next(each for each in self.all(selector) if each.text.startswith(text))
        self.browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", button)
        button.click()
        return self.all(".panel")[0].get_attribute("innerText")

    def is_sound(self):
        errors = [entry for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"]
        return not errors and not self.all("img")


def test_the_graph_page_answers_and_text_stays_text(browser):
    other = coupled_pond().swap(algae=Algae(rate=2)).without("census")
    Explorer(coupled_pond(), against=other).save("graph.html")
    page = GraphPage(browser, "graph.html")
    assert page.texts(".row.new") == ["census"]
    assert page.texts(".row.changed") == ["algae"]
    assert len(page.all(".cell.new")) == 1

    told = page.click(".matrix .row", "algae")
    assert told.count(MARKUP) == 2  # its summary and its parameter's source
    assert "+273.15" in told
    assert "other: 2" in told
    page.click(".matrix .row", "census")
    assert page.texts(".row[data-state=near]") == ["algae"]
    assert page.texts(".row[data-state=far]") == ["grazers", "sun"]
    page.click(".matrix .row", "sun")
    assert MARKUP in page.click(".go.variable", "warmth")

    page.click(".tabs button", "Loops (1)")
    assert "the value of the step before is used" in page.click(".go.loop", "algae")
    assert page.click(".tabs button", "One step").count("4 sub-steps") == 2
    assert page.texts(".group .go") == ["algae", "grazers"]
    page.all("input")[0].send_keys("onerror growth")
    assert page.texts(".panel .go") == ["algae.rate"]
    assert page.is_sound()


@pytest.mark.filterwarnings("ignore:These years are made up")
def test_the_largest_coupling_is_legible_in_its_report_at_laptop_width(browser):
    model = barents_food_web()
    model.run(days=5, out="web").close()
    page = GraphPage(browser, write_report(["web"]))
    assert page.texts(".matrix .row") == list(model.schedule)
    fits = "return arguments[0].scrollWidth <= arguments[0].clientWidth"
    for selector in ("html", ".chart", ".panel"):
        assert browser.execute_script(fits, browser.find_element("css selector", selector))
    assert page.all(".matrix .row")[0].value_of_css_property("font-size") == "12px"
    page.click(".matrix .row", "fleet")
    near = {role for role, far in Explorer(model).downstream("fleet").items() if far == 1}
    assert set(page.texts(".column[data-state=near]")) == near == {"adults"}
    assert page.is_sound()


def test_the_graph_works_inside_a_notebook(browser):
    view = Explorer(coupled_pond())._repr_html_()
    Path("notebook.html").write_text(f'<meta charset="utf-8">{view}', encoding="utf-8")
    page = GraphPage(browser, "notebook.html")
    browser.switch_to.frame(0)
    assert MARKUP in page.click(".matrix .row", "algae")
    browser.switch_to.default_content()
