"""The command's pages in headless Chromium, on a desk and on a phone."""

import os
import re
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from test_package import BINARY, PASS

DESK, PHONE = (1280, 900), (390, 844)
TRIP = "--step 5 --vehicle kia-ev6-2022 --start-charge 13 --charger 2:150:3m --stop 5:20s --signal 7 --limit 3-6:50"
# Without these, Chromium calls home.
QUIET = "--disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    (folder / "flat.csv").write_text("distance_m,elevation_m\n0,5\n3000,5\n")
    (folder / "flat.yaml").write_text("title: </script><img src=x onerror=alert(1)>\n")
    (folder / "study.yaml").write_text("kind: savings\nroutes: [flat.csv]\nstep_m: 20\n")
    for command in (
        ["plan", PASS, *TRIP.split(), "--style=calm", "--depart=2027-05-01T08:00:00+02:00", "--out=."],
        ["pareto", PASS, "--step=5", "--vehicle=toyota-corolla-2022", "--out=."],
        ["plan", "flat.csv", "--units=imperial", "--out=flat"],
        ["run", "study.yaml", "--out=."],
    ):
        subprocess.run([BINARY, *command], cwd=folder, capture_output=True, check=True)
    return folder


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert chromium and driver, "install Debian's chromium and chromium-driver"
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in ["--headless", "--disable-gpu", *QUIET.split(), *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture
def show(browser, folder):
    def show(name, size=DESK):
        screen = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": size == PHONE}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": size == PHONE})
        browser.get((folder / name).as_uri())
        return lambda selector: browser.find_element(By.CSS_SELECTOR, selector)

    yield show
    assert browser.get_log("browser") == []


def distance(find):
    return float(find("#readout").text.split()[0])


def touch(browser, *points):
    for kind, own in [("touchStart", points[:1]), *(("touchMove", [point]) for point in points[1:]), ("touchEnd", [])]:
        event = {"type": kind, "touchPoints": [{"x": x, "y": y} for x, y in own]}
        browser.execute_cdp_cmd("Input.dispatchTouchEvent", event)


@pytest.mark.parametrize("size", [DESK, PHONE])
@pytest.mark.parametrize("name", ["plan.html", "pareto.html", "flat/plan.html", "report.html"])
def test_a_page_loads_alone_fits_the_screen_and_can_be_read(browser, show, name, size):
    show(name, size)
    assert browser.execute_script("return document.documentElement.scrollWidth") <= size[0]
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    heights = "return [...document.querySelectorAll('svg text')].map(own => own.getBoundingClientRect().height)"
    assert min(browser.execute_script(heights), default=12) >= 12
    assert "NaN" not in browser.execute_script(
        "return [...document.querySelectorAll('svg')].map(own => own.outerHTML).join()"
    )


def test_a_plan_leads_with_its_outcome_and_marks_what_is_on_the_road(show):
    find = show("plan.html", PHONE)
    tops = [find(part).rect["y"] for part in (".cards", "#map", "#profile", "#advice", "#figures")]
    assert tops == sorted(tops) and tops[2] < 0.7 * PHONE[1]
    assert re.fullmatch(r"Arrival\n08:\d\d\n.*Energy.*Saving.*Charging\n1 stop.*", find(".cards").text, re.DOTALL)
    assert all(word in find("#map").text for word in ("Start", "End")) and find("#scale").text.endswith("km")
    for part in ("#map .stops", "#map .lights", "#map .chargingStops", "#profile .bends", "#signs", "#charge"):
        assert find(part).get_attribute("d"), part
    assert "Charge (%)" in find("#profile").text


def test_the_pointer_and_the_keys_move_along_the_road(browser, show):
    find = show("plan.html")
    profile = find("#profile")
    profile.send_keys(Keys.END)
    length = distance(find)
    # The axis runs from 44 pixels to 6 before the end, so its middle is 19 to the right of the view's.
    ActionChains(browser).move_to_element_with_offset(profile, 19, 0).perform()
    assert distance(find) == pytest.approx(length / 2, rel=0.01) and find("#advice .current")
    profile.send_keys(Keys.HOME, Keys.RIGHT, Keys.RIGHT, Keys.RIGHT, Keys.LEFT)
    assert distance(find) == pytest.approx(0.02 * length, rel=0.05)
    profile.send_keys("+", Keys.HOME, Keys.RIGHT)
    assert distance(find) == pytest.approx(0.0025 * length, rel=0.2)
    profile.send_keys("-")
    ActionChains(browser).move_to_element(find("#map .stops")).perform()
    assert distance(find) == pytest.approx(5, abs=0.3)
    find("#charging tr").click()
    assert distance(find) == pytest.approx(2, abs=0.01)


def test_a_finger_moves_along_the_road(browser, show):
    find = show("plan.html", PHONE)
    box = find("#profile").rect
    at = [(box["x"] + share * box["width"], box["y"] + 60) for share in (0.3, 0.45, 0.6)]
    touch(browser, at[0])
    tapped = distance(find)
    touch(browser, *at)
    assert 0 < tapped < distance(find) / 2


def test_a_point_of_the_front_shows_its_plan(browser, show):
    find = show("pareto.html")

    def litres():
        return float(re.search(r"Fuel\n([\d.]+) l", find("#lead").text)[1])

    at_knee = litres()
    ActionChains(browser).click(find("#front circle")).perform()
    fastest = litres()
    assert fastest > at_knee and "fastest of the plans" in find("#lead").text and find("#advice tr")
    find("#front").send_keys(Keys.RIGHT)
    find("#profile").send_keys(Keys.END)
    assert litres() < fastest
    assert float(re.search(r"([\d.]+) l so far", find("#readout").text)[1]) == pytest.approx(litres(), abs=0.011)


def test_a_title_stays_text_and_miles_reach_the_chart(show):
    find = show("flat/plan.html")
    assert find("h1").text.startswith("</script><img")
    find("#profile").send_keys(Keys.END)
    assert find("#readout").text.startswith("1.86 mi") and "Speed (mph)" in find("#profile").text
