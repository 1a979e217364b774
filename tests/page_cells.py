"""The editable cells of the built site, as a reader sees them in Chromium."""

from playwright.sync_api import expect

PATIENCE = 120_000
WIDTH = 390


class Cell:
    """What a reader sees of a cell, and can do with it."""

    def __init__(self, root):
        self.root = root
        self.editor = root.get_by_role("textbox")
        self.output = root.locator(".live-output")
        self.status = root.locator(".live-buttons").get_by_role("status")

    def button(self, name):
        return self.root.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def finished(self):
        expect(self.output).to_have_attribute("aria-busy", "false", timeout=PATIENCE)
        return self.output.inner_text()

    def write(self, code):
        """Replace the text. `fill` alone has once left the old text, so select all of it first."""
        self.editor.press("ControlOrMeta+a")
        self.editor.fill(code)

    def run(self, code=None):
        if code is not None:
            self.write(code)
        self.press("Run")
        return self.finished()


def starter(page):
    """The exercise of Chapter 7 that asks for NRLI1."""
    return Cell(page.locator(".tag_starter:has([data-task=NRLI1])"))


def phone(browser):
    """A browser context of a phone's width. Its tabs share their storage."""
    context = browser.new_context(viewport={"width": WIDTH, "height": 800}, reduced_motion="reduce")
    context.set_default_timeout(PATIENCE)
    context.route("**/mathjax/**", lambda route: route.abort())  # other tests wait for the formulas
    return context
