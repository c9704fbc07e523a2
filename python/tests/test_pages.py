"""The command's pages in Chromium and Firefox, on a desk and on a phone."""

import json
import re
import shlex
import subprocess
import time
from urllib.parse import parse_qs, urlparse

import pytest
from browsers import DESK, PHONE, opened
from selenium.webdriver import Keys
from test_package import BINARY, PASS

TRIP = "--step 5 --vehicle kia-ev6-2022 --start-charge 13 --charger 2:150:3m --stop 5:20s --signal 7 --limit 3-6:50"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    (folder / "flat.csv").write_text("distance_m,elevation_m\n0,5\n3000,5\n")
    (folder / "flat.yaml").write_text("title: </script><img src=x onerror=alert(1)>\n")
    (folder / "study.yaml").write_text("kind: savings\nroutes: [flat.csv]\nstep_m: 20\n")
    (folder / "it's <mine>.yaml").write_text("base: toyota-corolla-2022\n")
    villages = "".join(f"{km},{40 * (km % 3)},{[100, 50][km % 4 == 3]}\n" for km in range(121))
    (folder / "long.csv").write_text("distance_km,elevation_m,limit_kmh\n" + villages)
    for command in (
        ["plan", PASS, *TRIP.split(), "--style=calm", "--depart=2027-05-01T08:00:00+02:00", "--out=."],
        ["pareto", PASS, "--step=5", "--vehicle=it's <mine>.yaml", "--temperature=-5", "--out=."],
        ["plan", "flat.csv", "--units=imperial", "--out=flat"],
        ["plan", "long.csv", "--vehicle=toyota-corolla-2022", "--out=long"],
        ["run", "study.yaml", "--out=."],
    ):
        subprocess.run([BINARY, *command], cwd=folder, capture_output=True, check=True)
    return folder


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def page(request):
    with opened(request.param) as page:
        yield page


@pytest.fixture
def show(page, folder):
    yield lambda name, size=DESK, place="": page.show((folder / name).as_uri() + place, size)
    errors, page.errors[:] = page.errors[:], []
    assert errors == []


def distance(page):
    return float(page.find("#readout").text.split()[0])


def address(page):
    # It is written a few times a second at most.
    time.sleep(0.4)
    return {key: float(value) for key, (value,) in parse_qs(urlparse(page.browser.current_url).fragment).items()}


def has_cursor(page):
    profile, x = page.box("#profile"), page.point("#cursor")[0]
    return profile["left"] < x < profile["right"] and page.find("#cursor").get_attribute("visibility") == "visible"


@pytest.mark.parametrize("size", [DESK, PHONE])
@pytest.mark.parametrize("name", ["plan.html", "pareto.html", "flat/plan.html", "report.html"])
def test_a_page_loads_alone_fits_the_screen_and_can_be_read(page, show, name, size):
    show(name, size)
    assert page.value("document.documentElement.scrollWidth") <= size[0]
    assert page.value("performance.getEntriesByType('resource').length") == 0
    heights = page.value("[...document.querySelectorAll('svg text')].map(own => own.getBoundingClientRect().height)")
    assert min(heights, default=12) >= 12
    assert "NaN" not in page.value("[...document.querySelectorAll('svg')].map(own => own.outerHTML).join()")


def test_a_plan_leads_with_its_outcome_and_marks_what_is_on_the_road(page, show):
    show("plan.html", PHONE)
    tops = [page.box(part)["top"] for part in (".cards", "#map", "#readout", "#profile", "#advice", "#figures")]
    assert tops == sorted(tops) and tops[2] < 0.7 * PHONE[1]
    assert re.fullmatch(r"Arrival\n08:\d\d\n.*Energy.*Saving.*Charging\n1 stop.*", page.find(".cards").text, re.DOTALL)
    assert all(word in page.find("#map").text for word in ("Start", "End")) and page.find("#scale").text.endswith("km")
    for part in ("#map .stops", "#map .lights", "#map .chargingStops", "#profile .bends", "#signs", "#charge"):
        assert page.find(part).get_attribute("d"), part
    assert "Charge (%)" in page.find("#profile").text


def test_signs_and_marks_lie_clear_of_the_speed(page, show):
    show("plan.html")
    speed = [page.box(f"#profile path[stroke='{colour}']") for colour in ("#e69f00", "#cc79a7")]
    assert page.box("#profile circle")["bottom"] <= min(box["top"] for box in speed) + 1
    assert page.point("#profile .stops")[1] > max(box["bottom"] for box in speed) + 4


def test_a_passing_mouse_shows_a_place_and_the_keys_move_the_pinned_one(page, show):
    show("plan.html")
    page.find("#profile").send_keys(Keys.END)
    length = distance(page)
    # The axis runs from 44 pixels to 6 before the end, so its middle is 19 to the right of the view's.
    x, y = page.point("#profile")
    page.move_mouse((x + 19, y))
    assert distance(page) == pytest.approx(length / 2, rel=0.01) and page.find("#advice .current")
    page.move_mouse((x, 5))
    assert distance(page) == length
    page.press(Keys.HOME, Keys.RIGHT, Keys.RIGHT, Keys.RIGHT, Keys.LEFT)
    assert distance(page) == pytest.approx(0.02 * length, rel=0.05)
    page.press("+", Keys.HOME, Keys.RIGHT)
    assert distance(page) == pytest.approx(0.0025 * length, rel=0.2)
    page.click(page.point("#charging tr"))
    assert distance(page) == pytest.approx(2, abs=0.01)


def test_a_click_on_the_map_pins_a_place_for_the_buttons_and_the_keys(page, show):
    show("plan.html")
    page.click(page.point("#map .stops"))
    pinned = distance(page)
    assert pinned == pytest.approx(5, abs=0.3)
    page.press(Keys.RIGHT)
    assert distance(page) > pinned
    page.press(Keys.LEFT)
    # By way of the chart's far end.
    page.move_mouse(page.point("#profile", 0.95))
    page.click(page.point("#zoom-in"))
    named = address(page)
    assert named["at"] == pytest.approx(pinned, abs=0.02) == (named["from"] + named["to"]) / 2


def test_the_wheel_zooms_around_the_mouse_and_else_scrolls(page, show):
    show("plan.html")
    page.move_mouse(page.point("#profile", 0.3))
    under = distance(page)
    page.wheel(-400)
    named = address(page)
    assert named["from"] < under < named["to"] < named["from"] + 12 and page.value("scrollY") == 0
    page.move_mouse((page.mouse[0] + 1, page.mouse[1]))
    assert distance(page) == pytest.approx(under, abs=0.05)
    show("plan.html")
    page.move_mouse(page.point("#profile"))
    page.wheel(200)
    assert page.value("scrollY") > 0


def test_the_chart_follows_a_tap_on_the_map_and_pans_at_its_edge(page, show):
    show("plan.html", PHONE, "#at=4.6&from=4.4&to=4.9")
    page.touch(page.point("#map .stops"))
    named = address(page)
    assert named["from"] < named["at"] == pytest.approx(5, abs=0.02) and named["at"] < named["to"] and has_cursor(page)
    page.touch(page.point("#profile", 0.5, 0.2), page.point("#profile", 0.99, 0.2), hold_s=0.8)
    assert address(page)["from"] > named["from"] + 0.1 and distance(page) > named["to"] and has_cursor(page)


def test_a_finger_slides_along_the_road_with_the_speed_in_view(page, show):
    show("plan.html", PHONE)
    page.touch(page.point("#profile", 0.3, 0.2))
    tapped = distance(page)
    page.touch(page.point("#profile", 0.3, 0.2), page.point("#profile", 0.6, 0.2))
    assert 0 < tapped < distance(page) / 2 and page.is_seen("#readout b") and "km/h" in page.find("#readout b").text
    page.value("scrollBy(0, arguments[0])", page.box("#profile")["top"] + 50)
    assert page.is_seen("#readout b")


def test_a_tap_on_advice_leads_to_its_place_and_scrolling_keeps_that(page, show):
    show("plan.html", PHONE)
    line = "#advice tr:last-child"
    page.value("arguments[0].scrollIntoView()", page.find(line))
    page.touch(page.point(line))
    at = float(page.find(line).get_attribute("data-at"))
    assert distance(page) == pytest.approx(at, abs=0.02) and page.is_seen("#map") and page.is_seen("#profile")
    scrolled, (x, y) = page.value("scrollY"), page.point("#profile", 0.2)
    page.touch((x, y), (x + 12, y + 150))
    assert distance(page) == pytest.approx(at, abs=0.02)
    assert page.value("scrollY") < scrolled - 100 or not page.is_chromium


def test_the_line_of_advice_stays_in_view_along_a_long_plan(page, show):
    show("long/plan.html")
    page.value("arguments[0].scrollIntoView()", page.find("#views"))
    assert page.value("document.querySelectorAll('#advice tr').length") > 25
    for across in (0.3, 0.9, 0.6, 0.15):
        page.move_mouse(page.point("#profile", across))
        line, box = page.box("#advice .current"), page.box(".scroll")
        assert box["top"] - 1 <= line["top"] < line["bottom"] <= box["bottom"] + 1
        assert page.is_seen("#instruction")


def test_the_instruction_goes_back_to_the_speed_once_a_glide_is_over(page, show):
    show("long/plan.html")
    glide = page.find("#advice [data-until]")
    text, until = glide.text, float(glide.get_attribute("data-until"))
    show("long/plan.html", place=f"#at={until - 0.1}")
    assert page.find("#instruction").text == text
    show("long/plan.html", place=f"#at={until + 0.1}")
    assert page.find("#instruction").text != text and "ahead" not in page.find("#instruction").text


def test_an_address_brings_back_the_place_the_view_and_the_plan(page, show):
    show("pareto.html")
    page.click(page.point("#front circle"))
    page.find("#profile").send_keys(Keys.END, Keys.LEFT, "+")
    seen = [page.find(part).text for part in ("#lead", "#readout", "#profile")]
    assert address(page)["plan"] == 1
    show("pareto.html", place="#" + urlparse(page.browser.current_url).fragment)
    assert [page.find(part).text for part in ("#lead", "#readout", "#profile")] == seen
    show("pareto.html", place="#plan=99&at=nowhere&from=9&to=-3")
    assert distance(page) == 0


def test_a_point_of_the_front_shows_its_plan_and_the_command_for_that(page, show, folder):
    show("pareto.html")

    def litres():
        return float(re.search(r"Fuel\n([\d.]+) l", page.find("#lead").text)[1])

    at_knee = litres()
    page.click(page.point("#front circle"))
    fastest = litres()
    assert fastest > at_knee and "fastest of the plans" in page.find("#lead").text and page.find("#advice tr")
    page.press(Keys.RIGHT)
    assert litres() < fastest and distance(page) == 0
    page.find("#profile").send_keys(Keys.END)
    assert float(re.search(r"([\d.]+) l so far", page.find("#readout").text)[1]) == pytest.approx(litres(), abs=0.011)
    command = page.find("#command").text.replace("ecopace", shlex.quote(str(BINARY)), 1)
    plan = subprocess.run(f"{command} --json", shell=True, cwd=folder, capture_output=True, check=True)
    assert json.loads(plan.stdout)["fuel_l"] == pytest.approx(litres(), abs=0.006)


def test_a_title_stays_text_and_miles_reach_the_chart(page, show):
    show("flat/plan.html")
    assert page.find("h1").text.startswith("</script><img")
    page.find("#profile").send_keys(Keys.END)
    assert page.find("#readout").text.startswith("1.86 mi") and "Speed (mph)" in page.find("#profile").text
