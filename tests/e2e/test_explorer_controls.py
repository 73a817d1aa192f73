"""The explorer in a real window: its panel and handles, and getting things in and out."""
import subprocess
import unittest
from decimal import Decimal

from desktop import ExplorerTest, parse_point
from dragging import drop_file
from support import read_picture

SMALL = ("--size", "200x150")
ROOMY = ("--size", "640x480", "--samples", 1, "--iterations", 30)
FUNCTION_ENTRY = (200, 168)
PARAMETER_ENTRY, PARAMETER_SLIDER = (200, 197), (280, 226)
INSET_MIDDLE = (548, 76)


class Keeping(ExplorerTest):
    def written(self, window, name):
        path = self.folder / name
        window.until(lambda: path.exists() and path.stat().st_size > 0, name)
        return path

    def test_a_saved_picture_reopens_and_replaces_nothing(self):
        mine = self.folder / "fatou-mandelbrot.png"
        mine.write_text("mine")
        window = self.explore(*SMALL, "--backend", "gpu", "--center", "-0.7436438870371587047521915+0.1318259i")
        window.click(60, 40, button=4, times=8)
        scene = window.scene_when(lambda scene: scene["radius"] == "0.125", "the zoom")
        self.assert_settles(window, "--samples", "auto")
        shown = window.pixels()
        window.press("s")
        window.quit()
        self.assertEqual(mine.read_text(), "mine")
        self.assertEqual(read_picture(self.folder / "fatou-mandelbrot-2.png"), (200, 150, shown))

        again = self.explore("fatou-mandelbrot-2.png", *SMALL)
        self.assertEqual(again.scene(), {**scene, "samples": "auto"})
        again.until(lambda: again.pixels() == shown, "the same picture")
        again.quit()

    def test_copy_paste_and_bookmark(self):
        window = self.explore(*SMALL)
        start = window.scene()
        self.assert_settles(window, "--samples", "auto")
        quiet = window.pixels()
        self.desktop.put_clipboard("radius = -1\n")
        window.press("ctrl+v")
        window.until(lambda: window.pixels() != quiet, "the error")
        self.assertEqual(window.scene(), start)

        center = "0." + "1234567891" * 30 + "+0.5i"
        self.desktop.put_clipboard(f"version = 1\nfractal = julia\ncenter = {center}\n")
        window.press("ctrl+v")
        window.until(lambda: "julia" in window.title(), "the pasted scene")
        self.assertEqual(window.scene()["center"], center)
        window.press("ctrl+d")
        self.assertEqual(self.written(window, "data/fatou/bookmarks/julia.fatou").read_text(), window.scene_text())
        window.quit()

    def test_dropped_files_open(self):
        (self.folder / "a place.fatou").write_text("version = 1\nfractal = newton\nradius = 0.25\n")
        (self.folder / "two.map").write_text("255 0 0\n0 0 255\n")
        window = self.explore(*SMALL)
        drop_file(window, self.folder / "a place.fatou")
        self.assertEqual(window.scene()["radius"], "0.25")
        drop_file(window, self.folder / "two.map")
        scene = window.scene()
        self.assertEqual((scene["fractal"], scene["palette"][:7]), ("newton", "#ff0000"))
        drop_file(window, self.folder / "missing.fatou")
        self.assertEqual(window.scene(), scene)
        window.quit()

    def test_exports_go_on_beside_the_window(self):
        window = self.explore("--size", "640x640", "--samples", 1, "--iterations", 30, "--fractal", "julia",
                              "--path", "cardioid", "--duration", 0.2, "--backend", "gpu", controls=True)
        for y in 250, 63:  # fold the sections View and Fractal
            window.click_control(150, y)
        window.click_control(150, 218)  # Save and export
        window.enter((200, 271), "my film")
        window.enter((200, 297), "64x64")
        window.press("e")
        frames = subprocess.run(["ffprobe", "-v", "error", "-count_frames", "-show_entries",
                                 "stream=width,height,nb_read_frames", "-of", "csv=p=0",
                                 self.written(window, "my film.mp4")], capture_output=True, text=True)
        self.assertEqual(frames.stdout.strip(), "64,64,6")
        window.press("space", "e")
        picture = read_picture(self.written(window, "my film.png"))
        self.assertEqual(picture, (64, 64, self.rendered(window.scene_text(), "--size", "64x64", "--samples", "auto")))
        window.press("q")

    def test_a_signal_during_an_export_leaves_no_file(self):
        window = self.explore("--size", "192x108", "--fractal", "julia", "--path", "cardioid", "--duration", 3600)
        window.press("e")
        window.until(lambda: list(self.folder.glob(".fatou-julia.mp4.*")), "the export")
        window.close()
        self.assertEqual(list(self.folder.glob("*fatou-julia*")), [])


class Controls(ExplorerTest):
    def test_a_typed_function_is_drawn_and_a_bad_one_is_not(self):
        window = self.explore(*ROOMY, controls=True)
        window.enter(FUNCTION_ENTRY, "z^3 + c")
        good = window.scene()
        self.assertEqual((good["fractal"], good["function"].replace(" ", "")), ("mandelbrot", "z^3+c"))
        self.assertFalse(window.shows_error())
        window.enter(FUNCTION_ENTRY, "q^^2")
        window.until(window.shows_error, "the error")
        self.assertEqual(window.scene(), good)
        window.press("Tab")
        self.assert_settles(window)
        window.quit()

    def test_a_parameter_has_an_entry_and_a_slider(self):
        window = self.explore(*ROOMY, "--function", "param p=1; z^2+p c", controls=True)
        window.enter(PARAMETER_ENTRY, "0.5+2i")
        window.scene_when(lambda scene: scene.get("set") == "p=0.5+2i", "the typed value")
        window.click_control(*PARAMETER_SLIDER)
        scene = window.scene_when(lambda scene: scene["set"] != "p=0.5+2i", "the slider's value")
        re, im = parse_point(scene["set"].removeprefix("p="))
        self.assertTrue(1 < re <= 1.5 and im == 2, scene["set"])
        window.press("space")
        scene = window.scene_when(lambda scene: "path" in scene, "a path for the parameter")
        self.assertEqual(scene["fractal"], "mandelbrot")
        window.quit()

    def test_hidden_controls_let_go_of_the_wheel_at_once(self):
        window = self.explore(*ROOMY, "--radius", 1.25, controls=True)
        window.do("mousemove", "--window", window.id, 60, 40)
        window.scene()
        window.do("key", "--delay", 0, "Tab", "click", "--repeat", 8, "--delay", 0, 4)
        window.scene_when(lambda scene: scene["radius"] == "0.125", "all eight notches")
        window.quit()

    def test_j_jumps_to_the_julia_set_under_the_cursor_and_back(self):
        window = self.explore(*SMALL, "--center", "-1", "--radius", "0.75")
        start = window.scene()
        # Out and in again with the key close behind, so that all of it falls within one frame.
        window.do("mousemove", 0, 0)
        window.scene()
        window.do("mousemove", "--window", window.id, 150, 25, "key", "--delay", 0, "j")
        julia = window.scene()
        self.assertEqual((julia["fractal"], julia["c"]), ("julia", "-0.495+0.495i"))
        window.press("j")
        self.assertEqual(window.scene(), {**start, "c": julia["c"]})
        window.quit()

    def test_c_is_dragged_and_a_path_drawn_in_the_inset(self):
        window = self.explore(*ROOMY, "--fractal", "julia", "--path", "cardioid", controls=True)
        x, y = INSET_MIDDLE
        window.scene()
        window.drag((x - 20, y - 20), (x, y))
        scene = window.scene()
        self.assertNotIn("path", scene)
        for got, want in zip(parse_point(scene["c"]), (Decimal("-0.5"), 0)):
            self.assertLess(abs(got - want), 0.03)
        window.drag((x, y), (x + 30, y), (x + 30, y - 30), (x, y - 30), (x, y - 2), button=3)
        scene = window.scene_when(lambda scene: "time" in scene, "the path to play")
        self.assertEqual((scene["path"].split()[0], len(scene["path"].split())), ("closed", 5))
        window.quit()

    def test_a_root_is_dragged(self):
        window = self.explore(*ROOMY, "--fractal", "newton", "--radius", 1.5, controls=True)
        window.until(lambda: b"\xff" * 3 in self.desktop.pixels(window.geometry()[0] + 470,
                                                                window.geometry()[1] + 240, 20, 1), "the handle")
        window.drag((480, 240), (470, 280), (400, 320))
        function = window.scene()["function"]
        self.assertIn("(z-0.5031+0.5031i)", function)
        self.assertIn("(z+0.5-0.866025403784i)", function)
        window.quit()


if __name__ == "__main__":
    unittest.main()
