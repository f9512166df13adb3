"""The reports, in a real browser."""

import os
import re
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from support.layers import FIVE_WAYS, THREE_WAYS, layer, routes, run

pytestmark = pytest.mark.once


@pytest.fixture(scope="module")
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("Chromium and its driver are not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = (
        "headless disable-gpu disable-dev-shm-usage disable-component-update window-size=1200,1100"
    )
    for flag in flags.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


@pytest.fixture
def page(tmp_path):
    return tmp_path / "report.html"


def text_of(browser, page):
    assert not re.search(r"https?:|<link|<img|url\(|@import", page.read_text())
    browser.get(page.as_uri())
    assert browser.get_log("browser") == []
    return browser.find_element(By.TAG_NAME, "body").text


def test_the_report_explains_the_front(browser, page):
    routes(THREE_WAYS, SEED=77, OUTPUT_HTML=str(page))
    text = text_of(browser, page)
    for words in ("is proven complete", "25 % longer, 56 % less c", "Simplification", "seed 77"):
        assert words in text
    routes(THREE_WAYS, SOLVER=0, MAX_ROUTES=2, OUTPUT_HTML=str(page))
    assert "3 routes found, 2 kept. The front is not proven" in text_of(browser, page)


def test_pointing_at_the_chart_lights_the_map_and_the_other_way_round(browser, page):
    routes(THREE_WAYS, OUTPUT_HTML=str(page))
    text_of(browser, page)

    def find(selector):
        return browser.find_element(By.CSS_SELECTOR, selector)

    webdriver.ActionChains(browser).move_to_element(find('#chart [data-route="3"]')).perform()
    assert find("#lit").get_attribute("d") == find('#map [data-route="3"]').get_attribute("d")
    webdriver.ActionChains(browser).move_to_element(find('#map [data-route="1"]')).perform()
    assert find("#chart .lit").get_attribute("data-route") == "1"
    assert find("#readout").text.startswith("Route 1")


def test_field_names_stay_text(browser, page):
    name = "</title><b id=bold>&amp;"
    roads = [(wkt, {name: values["c"]}) for wkt, values in THREE_WAYS]
    routes(roads, SECOND_COST=name, OUTPUT_HTML=str(page))
    assert f"length against {name}" in text_of(browser, page)
    assert browser.find_elements(By.ID, "bold") == []


def test_a_route_of_no_length_has_a_report(browser, page):
    routes(THREE_WAYS, end=(0, 0), OUTPUT_HTML=str(page))
    assert "one place" in text_of(browser, page)


def test_the_detour_report_has_its_charts(browser, page):
    run("detourratio", INPUT=layer(THREE_WAYS[1:]), SAMPLE_SIZE=100, OUTPUT_HTML=str(page))
    assert "at most 1.25" in text_of(browser, page)
    assert len(browser.find_elements(By.CSS_SELECTOR, "#chart circle")) > 40


def test_with_three_costs_brushing_an_axis_keeps_its_routes_on_the_map(browser, page):
    routes(FIVE_WAYS, SOLVER=4, ACCURACY=5, EXTRA_COSTS=["d"], OUTPUT_HTML=str(page))
    text = text_of(browser, page)
    assert "No route is more than 5 % better than one of these." in text
    assert "Lowest d, route" in text

    def drawn():
        lines = browser.find_elements(By.CSS_SELECTOR, "#map [data-route]")
        shown = (line for line in lines if line.value_of_css_property("display") != "none")
        return {
            line.get_attribute("class").split()[0] for line in shown if line.get_attribute("class")
        }

    grips = browser.find_elements(By.CLASS_NAME, "grip")
    mouse, bottom = webdriver.ActionChains(browser), grips[0].size["height"] // 2 - 3
    mouse.move_to_element(grips[2]).click_and_hold().move_by_offset(0, bottom).release().perform()
    assert (len(grips), drawn()) == (3, {"balanced", "further"})
    mouse.move_to_element(grips[0]).click_and_hold().move_by_offset(0, -bottom).release().perform()
    assert drawn() == {"further"}
    mouse.click(grips[2]).perform()
    assert drawn() == {"cheapest", "further"}
