"""A private X server with a window manager, and the explorer in it, worked as a user would."""
import os
import re
import struct
import subprocess
import tempfile
import time
from decimal import Decimal
from pathlib import Path

from support import FATOU, ProgramTest, read_picture

SCREEN = (1000, 700)
PATIENCE = 180  # seconds; only a failing test waits this long

# A window manager holds back the clicks that it listens for, and keys would overtake them.
NO_BINDINGS = '<openbox_config xmlns="http://openbox.org/3.4/rc"><mouse/><keyboard/></openbox_config>'


def wait_for(condition, what):
    """Returns the first true result of `condition`."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.1)
    return result


def parse_point(text):
    """The exact parts of a complex number as a scene file spells it."""
    number = r"[\d.]+(?:e[-+]?\d+)?"
    parts = re.fullmatch(rf"(-?{number}(?![\d.ei]))?(?:([-+]?{number})i)?", text)
    return Decimal(parts[1] or 0), Decimal(parts[2] or 0)


def stop(process):
    process.terminate()
    process.wait()


class Desktop:
    def __init__(self, size=SCREEN):
        self.scratch = tempfile.TemporaryDirectory()
        reader, writer = os.pipe()
        self.server = subprocess.Popen(
            ["Xvfb", "-displayfd", str(writer), "-screen", "0", "%dx%dx24" % size, "-nocursor", "-noreset",
             "-nolisten", "tcp", "-fbdir", self.scratch.name], pass_fds=[writer], stderr=subprocess.DEVNULL)
        os.close(writer)
        with os.fdopen(reader) as number:
            self.env = {**os.environ, "DISPLAY": ":" + number.readline().strip(), "HOME": self.scratch.name}
        for name in "WAYLAND_DISPLAY", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME":
            self.env.pop(name, None)
        # The user's own shader cache: compiling afresh for each test would take most of its time.
        self.env.setdefault("XDG_CACHE_HOME", str(Path.home() / ".cache"))
        ready = Path(self.scratch.name, "ready")
        Path(self.scratch.name, "rc.xml").write_text(NO_BINDINGS)
        self.manager = subprocess.Popen(
            ["openbox", "--config-file", "rc.xml", "--startup", "touch ready"], cwd=self.scratch.name,
            env=self.env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        wait_for(ready.exists, "the window manager")

    def close(self):
        stop(self.manager)
        stop(self.server)
        self.scratch.cleanup()

    def run(self, *words):
        return subprocess.run(list(map(str, words)), env=self.env, capture_output=True, text=True,
                              timeout=PATIENCE).stdout

    def put_clipboard(self, text):
        """The text is on offer until the clipboard gets another owner, or the server ends."""
        subprocess.run(["xclip", "-selection", "clipboard"], input=text.encode(), env=self.env, check=True,
                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        wait_for(lambda: self.clipboard() == text, "the clipboard")

    def clipboard(self):
        return self.run("xclip", "-o", "-selection", "clipboard")

    def pixels(self, x, y, width, height):
        """RGB bytes, from the XWD file that the server keeps its screen in."""
        data = Path(self.scratch.name, "Xvfb_screen0").read_bytes()
        header = struct.unpack_from(">25I", data)
        start, stride = header[0] + 12 * header[19], header[12]
        rows = b"".join(data[at:at + 4 * width] for at in range(start + y * stride + 4 * x, start + (y + height) * stride, stride))
        rgb = bytearray(3 * width * height)
        rgb[0::3], rgb[1::3], rgb[2::3] = rows[2::4], rows[1::4], rows[0::4]
        return bytes(rgb)


class Window:
    def __init__(self, desktop, folder, words, env=None):
        self.desktop = desktop
        self.log = tempfile.TemporaryFile("w+")
        self.process = subprocess.Popen([FATOU, *map(str, words)], cwd=folder, stderr=self.log,
                                        env={**desktop.env, "XDG_DATA_HOME": str(folder / "data"),
                                             "XDG_STATE_HOME": str(folder / "state"), **(env or {})})
        self.id = None

    def errors(self):
        self.log.seek(0)
        return self.log.read()

    def until(self, condition, what):
        def checked():
            assert self.process.poll() is None, f"the explorer ended: {self.errors()}"
            return condition()
        return wait_for(checked, what)

    def find(self):
        search = ("xdotool", "search", "--all", "--onlyvisible", "--pid", self.process.pid, "--name", "^fatou: ")
        self.id = self.until(lambda: self.desktop.run(*search).strip(), "the window")
        self.do("windowactivate", "--sync", self.id)

    def do(self, *words):
        return self.desktop.run("xdotool", *words)

    def press(self, *keys):
        """Without delays, so that no key is down for long enough to count as held."""
        self.do("key", "--delay", 0, *keys)

    def click(self, x, y, button=1, times=1):
        self.do("mousemove", "--window", self.id, x, y, "click", "--repeat", times, "--delay", 0, button)

    def drag(self, *points, button=1):
        moves = [word for x, y in points for word in ("mousemove", "--window", self.id, x, y)]
        self.do(*moves[:5], "mousedown", button, *moves[5:], "mouseup", button)

    def click_control(self, x, y):
        """The copy lets the controls catch up: the last click may have moved them."""
        self.scene()
        self.click(x, y)

    def enter(self, at, text):
        self.click_control(*at)
        self.type_line(text)

    def type_line(self, text):
        self.do("type", "--delay", 0, "--", text)
        self.press("Return")

    def undo(self):
        self.press("ctrl+z")
        self.scene()

    def shows_error(self):
        return bytes.fromhex("ff8a80") in self.pixels()

    def title(self):
        return self.do("getwindowname", self.id).strip()

    def geometry(self):
        report = self.desktop.run("xwininfo", "-id", self.id)
        return tuple(int(re.search(name + r":\s+(-?\d+)", report)[1])
                     for name in ("Absolute upper-left X", "Absolute upper-left Y", "Width", "Height"))

    def pixels(self):
        return self.desktop.pixels(*self.geometry())

    def scene_text(self):
        """By Ctrl+C, so all earlier input has been acted on."""
        self.desktop.put_clipboard("waiting")
        self.press("ctrl+c")
        return self.until(lambda: (text := self.desktop.clipboard()).startswith("version") and text, "a copy")

    def scene(self):
        return dict(line.split(" = ", 1) for line in self.scene_text().splitlines())

    def scene_when(self, condition, what):
        return self.until(lambda: condition(scene := self.scene()) and scene, what)

    def quit(self):
        self.press("q")
        status = self.process.wait(PATIENCE)
        assert status == 0, f"exit status {status}: {self.errors()}"

    def quit_when_drawn(self):
        self.until(lambda: len(set(self.pixels())) > 50, "a picture")
        self.quit()

    def close(self):
        if self.process.poll() is None:
            stop(self.process)
        self.log.close()


class ExplorerTest(ProgramTest):
    @classmethod
    def setUpClass(cls):
        cls.desktop = Desktop()
        cls.addClassCleanup(cls.desktop.close)

    def explore(self, *words, controls=False, env=None):
        window = Window(self.desktop, self.folder, words, env)
        self.addCleanup(window.close)
        window.find()
        if not controls:
            window.press("Tab")
        return window

    def rendered(self, scene_text, *words):
        (self.folder / "expected.fatou").write_text(scene_text)
        self.fatou("render", "expected.fatou", "--backend", "cpu", *words, "-o", "expected.ppm")
        return read_picture(self.folder / "expected.ppm")[2]

    def assert_settles(self, window, *words):
        """The window comes to show exactly what `render` makes of its scene, with these options."""
        def settled():
            text = window.scene_text()
            return self.rendered(text, *words) == window.pixels() and text == window.scene_text()
        window.until(settled, "the picture of render")
