"""A page in a real browser, with a mouse that moves in steps and a finger that can scroll."""

import os
import shutil
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.actions.pointer_input import PointerInput
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.common.by import By

DESK, PHONE = (1280, 900), (390, 844)
# Without these, Chromium calls home.
QUIET = "--disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync"
STEPS = 8


def program(name, cure):
    path = shutil.which(name) or shutil.which(name, path=Path(sys.executable).parent)
    assert path, cure
    return path


@contextmanager
def opened(name):
    if name == "chromium":
        options = webdriver.ChromeOptions()
        options.binary_location = program("chromium", "install Debian's chromium")
        for flag in ["--headless", "--disable-gpu", *QUIET.split(), *["--no-sandbox"] * (os.geteuid() == 0)]:
            options.add_argument(flag)
        driver, service = webdriver.Chrome, webdriver.ChromeService(program("chromedriver", "install chromium-driver"))
    else:
        options = webdriver.FirefoxOptions()
        options.binary_location = program("firefox-esr", "install Debian's firefox-esr")
        options.add_argument("--headless")
        options.set_preference("general.smoothScroll", False)
        service = webdriver.FirefoxService(program("geckodriver", "run cargo install geckodriver"))
        driver = webdriver.Firefox
    options.enable_bidi = True
    with driver(options, service) as browser:
        yield Page(browser)


def path_between(start, end):
    return [tuple(a + (b - a) * step / STEPS for a, b in zip(start, end, strict=True)) for step in range(STEPS + 1)]


class Page:
    def __init__(self, browser):
        self.browser, self.errors, self.mouse = browser, [], (1, 1)
        self.is_chromium = isinstance(browser, webdriver.Chrome)
        browser.script.add_javascript_error_handler(lambda entry: self.errors.append(entry.text))

    def show(self, address, size):
        self.browser.get("about:blank")
        self.move_mouse((1, 1))
        if self.is_chromium:
            screen = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": size == PHONE}
            self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
            self.browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": size == PHONE})
        else:
            viewport = {"width": size[0], "height": size[1]}
            self.browser.browsing_context.set_viewport(context=self.browser.current_window_handle, viewport=viewport)
        self.browser.get(address)

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def value(self, expression, *arguments):
        return self.browser.execute_script(f"return {expression}", *arguments)

    def box(self, selector):
        """On the screen, and not on the page."""
        return self.value("arguments[0].getBoundingClientRect().toJSON()", self.find(selector))

    def point(self, selector, across=0.5, down=0.5):
        box = self.box(selector)
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def is_seen(self, selector):
        """Whether its middle is on the screen, with nothing over it."""
        at_middle = "document.elementFromPoint(arguments[1], arguments[2])"
        return self.value(f"arguments[0].contains({at_middle})", self.find(selector), *self.point(selector))

    def move_mouse(self, end):
        actions = ActionBuilder(self.browser, duration=0)
        for x, y in path_between(self.mouse, end)[1:] if end != (1, 1) else [end]:
            actions.pointer_action.move_to_location(round(x), round(y))
        actions.perform()
        self.mouse = end

    def click(self, point):
        self.move_mouse(point)
        ActionChains(self.browser).click().perform()

    def wheel(self, pixels):
        origin = ScrollOrigin.from_viewport(*map(round, self.mouse))
        ActionChains(self.browser).scroll_from_origin(origin, 0, pixels).pause(0.3).perform()

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def touch(self, start, end=None, hold_s=0.15):
        """A tap, or a swipe that rests at its end, so that the page is not flung on."""
        points = [(round(x), round(y)) for x, y in (path_between(start, end) if end else [start])]
        if not self.is_chromium:
            # Firefox's driver gives the page a finger's events, but does not scroll by them.
            actions = ActionBuilder(self.browser, mouse=PointerInput("touch", "finger"), duration=0)
            actions.pointer_action.move_to_location(*points[0]).pointer_down()
            for point in points[1:]:
                actions.pointer_action.move_to_location(*point)
            actions.pointer_action.pause(hold_s).pointer_up()
            return actions.perform()
        for kind, (x, y) in zip(["touchStart", *["touchMove"] * STEPS], points, strict=False):
            self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        time.sleep(hold_s)
        self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        time.sleep(0.1)
