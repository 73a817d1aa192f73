"""The explorer in a real window: moving about, and what it comes to show."""
import time
import unittest
from decimal import Decimal, getcontext
from pathlib import Path

from desktop import SCREEN, ExplorerTest, parse_point
from support import ROOT, read_picture

getcontext().prec = 1000
SMALL = ("--size", "200x150")


def point_at(scene, x, y):
    """Of the center of a pixel, in a view that is not turned."""
    width, height = map(int, scene["size"].split("x"))
    pixel = 2 * Decimal(scene["radius"]) / height
    re, im = parse_point(scene["center"])
    return re + Decimal(x + 0.5 - width / 2) * pixel, im + Decimal(height / 2 - y - 0.5) * pixel


class Navigation(ExplorerTest):
    def assert_same_point(self, old, at_old, new, at_new):
        pixel = 2 * Decimal(new["radius"]) / int(new["size"].split("x")[1])
        for a, b in zip(point_at(old, *at_old), point_at(new, *at_new)):
            self.assertLess(abs(a - b), pixel / 100)

    def test_zoom_keeps_the_point_under_the_cursor_and_undoes(self):
        window = self.explore(*SMALL)
        start = window.scene()
        window.click(150, 40, button=4, times=8)
        zoomed = window.scene_when(lambda scene: scene["radius"] == "0.125", "a tenfold zoom")
        self.assert_same_point(start, (150, 40), zoomed, (150, 40))

        window.press("ctrl+z")
        self.assertGreater(Decimal(window.scene()["radius"]), Decimal("0.125"))
        window.press(*["ctrl+z"] * 8)
        self.assertEqual(window.scene(), start)
        window.press(*["ctrl+y"] * 8)
        self.assertEqual(window.scene(), zoomed)
        window.press("Home")
        self.assertEqual(window.scene(), start)
        window.quit()

    def test_drags_and_keys_move_the_view(self):
        window = self.explore(*SMALL)
        start = window.scene()
        window.drag((50, 60), (70, 50), (120, 100))
        panned = window.scene()
        self.assert_same_point(start, (50, 60), panned, (120, 100))

        window.drag((20, 30), (40, 40), (120, 105), button=3)
        boxed = window.scene()
        self.assertEqual(boxed["radius"], "0.625")
        self.assert_same_point(panned, (20, 30), boxed, (-0.5, -0.5))

        window.press("Right", "Up", "plus", "r")
        moved = window.scene_when(lambda scene: float(scene.get("rotate", 0)) >= 7.5, "a turn")
        self.assertLess(Decimal(moved["radius"]), Decimal("0.5"))
        for after, before in zip(parse_point(moved["center"]), parse_point(boxed["center"])):
            self.assertGreater(after, before)
        window.quit()

    def test_in_by_1e400_and_out_again(self):
        window = self.explore("--size", "96x64", "--center", "-0.1+0.3i", "--iterations", 50)
        start = window.scene()
        window.do("keydown", "ctrl")
        window.click(70, 20, button=4, times=400)
        window.do("keyup", "ctrl")
        deep = window.scene_when(lambda scene: scene["radius"] == "1.25e-400", "the depth")
        self.assertGreater(len(deep["center"]), 800)
        self.assert_settles(window, "--samples", "auto")
        window.do("keydown", "ctrl")
        window.click(70, 20, button=5, times=400)
        window.do("keyup", "ctrl")
        window.scene_when(lambda scene: scene == start, "the first view")
        window.quit()

    def test_fullscreen_and_back(self):
        window = self.explore(*SMALL, "--samples", 1, "--iterations", 30)
        before, start = window.geometry(), window.scene()
        for leave in "F11", "Escape":
            window.press("F11")
            window.until(lambda: window.geometry() == (0, 0, *SCREEN), "fullscreen")
            window.scene_when(lambda scene: scene == {**start, "size": "%dx%d" % SCREEN}, "the size")
            window.press(leave)
            window.until(lambda: window.geometry() == before, "the old geometry")
        self.assert_settles(window)
        window.quit()

    def test_the_window_has_an_icon(self):
        window = self.explore("--size", "200x150")
        start = self.desktop.run("xprop", "-id", window.id, "-len", 16, "-f", "_NET_WM_ICON", "32c", "_NET_WM_ICON")
        self.assertIn("= 256, 256", start)

    def test_starts_fullscreen(self):
        window = self.explore(*SMALL, "--fullscreen", "--samples", 1, "--iterations", 30)
        window.until(lambda: window.geometry() == (0, 0, *SCREEN), "fullscreen")
        window.press("Escape")
        window.until(lambda: window.geometry()[2:] == (200, 150), "a window")
        window.do("windowsize", window.id, 301, 123)
        window.scene_when(lambda scene: scene["size"] == "301x123", "the new size")
        self.assert_settles(window)
        window.quit()

    def test_a_hidpi_screen_gets_large_controls_and_the_same_zoom(self):
        resources = ("xprop", "-root", "-f", "RESOURCE_MANAGER", "8s")
        self.desktop.run(*resources, "-set", "RESOURCE_MANAGER", "Xft.dpi: 192")
        self.addCleanup(self.desktop.run, "xprop", "-root", "-remove", "RESOURCE_MANAGER")
        window = self.explore("--size", "800x200", "--samples", 1, "--iterations", 30, controls=True)
        start = window.scene()
        window.click(500, 100, button=4, times=8)  # on the panel, which at 96 dpi ends at 312
        window.scene()
        window.click(700, 40, button=4, times=8)
        zoomed = window.scene_when(lambda scene: scene["radius"] == "0.125", "a tenfold zoom")
        self.assert_same_point(start, (700, 40), zoomed, (700, 40))
        window.quit()

    def test_locate_goes_to_the_miniature(self):
        window = self.explore(*SMALL, "--center", "-1.75", "--radius", "0.01")
        window.press("l")
        found = window.scene_when(lambda scene: scene["center"] != "-1.75", "the miniature")
        self.assertLess(abs(parse_point(found["center"])[0] + Decimal("1.7548776662466927")), Decimal(found["radius"]))
        window.quit()

    def test_a_function_without_deep_zoom_stops_at_its_limit(self):
        window = self.explore("--size", "96x64", "--function", "z^2.5+c", "--center", 1, "--iterations", 3,
                              "--radius", "1e-105")
        self.assert_settles(window, "--samples", "auto")
        window.do("keydown", "ctrl")
        window.click(48, 32, button=4, times=40)
        window.do("keyup", "ctrl")
        window.until(window.shows_error, "the limit")
        window.press("Escape")
        self.assert_settles(window, "--samples", "auto", "--precision", "wide")
        (self.folder / "limit.fatou").write_text(window.scene_text())
        self.refused("limit.fatou", "--radius", Decimal(window.scene()["radius"]) / 2, saying="no deep zoom",
                     env=self.desktop.env)
        window.quit()


class Pictures(ExplorerTest):
    def check_settling(self, backend):
        window = self.explore(*SMALL, "--backend", backend, "--samples", 1)
        self.assertEqual(window.title(), f"fatou: mandelbrot on {backend}")
        self.assert_settles(window)
        window.click(80, 45, button=4, times=8)
        window.scene_when(lambda scene: scene["radius"] == "0.125", "the zoom")
        window.drag((50, 60), (57, 49))
        window.press("p")
        self.assert_settles(window)
        for key, fractal in ("2", "julia"), ("3", "newton"), ("4", "sierpinski"):
            window.press(key)
            self.assertEqual(window.scene()["fractal"], fractal)
            self.assert_settles(window)
        window.quit()

    def test_the_settled_picture_is_renders_on_cpu(self):
        self.check_settling("cpu")

    def test_the_settled_picture_is_renders_on_gpu(self):
        self.check_settling("gpu")

    def test_it_smooths_on_both_back_ends_and_then_idles(self):
        window = self.explore(*SMALL, "--backend", "cpu")
        self.assert_settles(window, "--samples", "auto")
        window.press("b", "p")
        window.until(lambda: window.title().endswith("on gpu"), "the other back end")
        self.assert_settles(window, "--samples", "auto")
        window.press("v")
        self.assert_settles(window, "--samples", 1)
        window.until(lambda: window.title().endswith("differing pixels: 0"), "the comparison")
        window.press("Tab")

        def wakings():
            return [line for task in Path(f"/proc/{window.process.pid}/task").iterdir()
                    for line in (task / "status").read_text().splitlines() if "ctxt_switches" in line]

        def sleeps():
            before = wakings()
            time.sleep(1.5)
            return before == wakings()
        window.until(sleeps, "no thread to wake")
        window.quit()

    def test_the_split_view_finds_what_a_wrong_shader_draws(self):
        shader = (ROOT / "shaders" / "real.glsl").read_text()
        (self.folder / "real.glsl").write_text(shader.replace("product + product", "product * 2.001"))
        wrong = {"FATOU_SHADER_DIR": str(self.folder)}
        window = self.explore(*SMALL, env=wrong)
        right = self.rendered(window.scene_text())
        self.fatou("render", "expected.fatou", "--backend", "gpu", "-o", "wrong.ppm", env=wrong)
        drawn = read_picture(self.folder / "wrong.ppm")[2]
        starts = range(0, len(right), 3)
        differing = [at for at in starts if right[at:at + 3] != drawn[at:at + 3]]
        self.assertGreater(len(differing), 100)

        window.press("v")
        window.until(lambda: window.title().endswith(f"pixels: {len(differing)}"), "the count")
        window.drag((100, 70), (60, 70), (30, 70))
        halves = b"".join((right if at % 600 < 3 * 30 else drawn)[at:at + 3] for at in starts)
        window.until(lambda: window.pixels() == halves, "the two halves")

        def lit():
            shown = window.pixels()
            return [at for at in starts if shown[at:at + 3] == bytes.fromhex("ff33cc")]
        window.press("d")
        window.until(lambda: lit() == differing, "the highlight")
        window.quit()

    def test_an_animation_moves_and_pauses(self):
        window = self.explore(*SMALL, "--fractal", "julia", "--path", "cardioid", "--duration", 1000, "--samples", 1)
        seen = set()
        window.until(lambda: seen.add(window.pixels()) or len(seen) > 5, "motion")
        window.press("space")
        paused = window.scene()
        self.assertGreater(float(paused["time"]), 0)
        self.assert_settles(window)
        self.assertEqual(window.scene(), paused)
        window.press("space")
        window.scene_when(lambda scene: float(scene["time"]) > float(paused["time"]), "more motion")
        window.quit()

    def test_gl_3_3_draws_on_the_cpu(self):
        old = {"MESA_GL_VERSION_OVERRIDE": "3.3", "MESA_GLSL_VERSION_OVERRIDE": "330"}
        window = self.explore(*SMALL, "--samples", 1, env=old)
        window.press("b", "v")
        self.assert_settles(window)
        self.assertEqual(window.title(), "fatou: mandelbrot on cpu")
        window.quit()
        done = self.fatou("--backend", "gpu", status=1, env={**self.desktop.env, **old})
        self.assertIn("4.3", done.stderr)

    def test_refusals(self):
        self.assertIn("fatou render", self.fatou(status=1, env={"DISPLAY": "", "WAYLAND_DISPLAY": ""}).stderr)
        self.refused("--function", "z^2.5+c", "--center", 1, "--radius", "1e-400", saying="no deep zoom",
                     env=self.desktop.env)

    def test_the_benchmark_runs(self):
        done = self.fatou("bench", "explorer", "--quick", env=self.desktop.env)
        for script in "cpu cardioid", "cpu zoom", "gpu cardioid", "gpu zoom":
            self.assertIn(script + ": 99th percentile", done.stdout)
        self.assertIn("within 2 pixels of a sample", done.stdout)
        self.assertIn("seed 3", self.fatou("bench", "autopilot", "--quick").stdout)


if __name__ == "__main__":
    unittest.main()
