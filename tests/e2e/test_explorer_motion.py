"""The explorer in a real window: flight, homes, keys and hints."""
import unittest
from decimal import Decimal

from desktop import ExplorerTest, parse_point

SMALL = ("--size", "200x150")
PLAIN = ("--size", "800x600", "--samples", 1, "--iterations", 30)


def radius(scene):
    return Decimal(scene["radius"])


def shows_orange(pixels):
    return any(red > 200 and blue < 100 for red, blue in zip(pixels[0::3], pixels[2::3]))


def column_of(scene, re):
    width, height = map(int, scene["size"].split("x"))
    return width / 2 + float((Decimal(re) - parse_point(scene["center"])[0]) * height / 2 / radius(scene))


class Flight(ExplorerTest):
    def at_rest(self, window):
        return window.scene_when(lambda scene: scene == window.scene(), "rest")

    def test_a_held_button_or_key_flies_about_the_cursor(self):
        window = self.explore(*SMALL, "--iterations", 30)
        start = window.scene()
        under = parse_point(start["center"])[0] + Decimal("50.5") * radius(start) / 75
        for down, up, inward in [(("mousedown", 1), ("mouseup", 1), True), (("mousedown", 3), ("mouseup", 3), False),
                                 (("keydown", "z"), ("keyup", "z"), True), (("keydown", "x"), ("keyup", "x"), False)]:
            before = radius(window.scene())
            window.do("mousemove", "--window", window.id, 150, 40, *down)
            last = self.folder / "state/fatou/last.fatou"

            def far_enough():
                lines = last.read_text().splitlines() if last.exists() else []
                ratio = radius(dict(line.split(" = ", 1) for line in lines)) / before if lines else 1
                return ratio < 0.8 if inward else ratio > 1.25
            window.until(far_enough, "the flight")
            window.do(*up)
            self.assertAlmostEqual(column_of(self.at_rest(window), under), 150.5, delta=0.1)
        window.quit()

    def test_the_autopilot_dives_until_it_is_stopped(self):
        window = self.explore(*SMALL)
        window.press("a")
        window.scene_when(lambda scene: radius(scene) < Decimal("0.02"), "the dive")
        window.press("Escape")
        self.at_rest(window)
        self.assert_settles(window, "--samples", "auto")
        self.assertGreater(len(set(window.pixels())), 100)
        window.quit()

    def test_a_zoom_to_here_plays_and_exports(self):
        window = self.explore("--size", "192x108", "--center", "i", "--radius", "1e-3", "--iterations", 30)
        window.press("h")
        scene = window.scene()
        self.assertEqual([scene[name] for name in ("radius", "zoom-to", "zoom-center")], ["1.25", "0.001", "0+1i"])
        window.press("e")
        window.until(lambda: list(self.folder.glob(".fatou-mandelbrot.mp4.*")), "the film")

    def test_quick_notches_all_count(self):
        window = self.explore("burning-ship", "--size", "96x64", "--iterations", 30)
        window.do("keydown", "ctrl")
        window.click(70, 20, button=4, times=16)
        window.do("keyup", "ctrl")
        window.scene_when(lambda scene: scene["radius"] == "5.5e-18", "all sixteen")
        window.quit()


class Homes(ExplorerTest):
    def test_j_returns_from_the_tour_to_where_it_began(self):
        window = self.explore(*SMALL, "--center", "-1", "--radius", "0.125")
        window.press("space", "j")
        scene = window.scene()
        self.assertEqual([scene[name] for name in ("fractal", "center", "radius")], ["mandelbrot", "-1", "0.125"])
        window.quit()

    def test_home_keeps_the_ship_upright_and_1_leaves_it(self):
        window = self.explore("burning-ship", *SMALL, "--iterations", 30)
        window.press("Home")
        self.assertEqual((window.scene()["flip"], window.scene()["radius"]), ("true", "2"))
        window.press("1")
        self.assertFalse({"function", "flip"} & set(window.scene()))
        window.quit()

    def test_the_whole_set_is_clear_of_the_panel_and_the_edges(self):
        for size, controls in ("1000x562", True), ("640x480", True), ("300x600", False):
            window = self.explore("--size", size, "--samples", 1, "--iterations", 30, controls=controls)
            first = window.scene()
            window.press("Prior", "Home")
            for scene in first, window.scene():
                self.assertGreater(column_of(scene, -2), 312 if controls else 0)
                self.assertLess(column_of(scene, "0.5"), int(size.split("x")[0]))
            window.quit()


class Keys(ExplorerTest):
    def test_tab_moves_between_fields(self):
        window = self.explore(*PLAIN, controls=True)
        window.click_control(200, 224)
        for text in "-1\t", "0.5\t":  # apart, as GLFW drops a second press within a millisecond
            window.do("type", "--delay", 0, "--", text)
        window.type_line("45")
        window.scene_when(lambda scene: [scene.get(name) for name in ("center", "radius", "rotate")] == ["-1", "0.5", "45"],
                          "all three")
        window.quit()

    def test_escape_closes_a_menu_and_an_error(self):
        window = self.explore(*PLAIN, controls=True)
        window.click_control(200, 116)
        window.scene()
        window.press("Escape")
        window.click_control(200, 142)  # where the menu had its first item; now the next menu
        window.click_control(200, 188)
        window.scene_when(lambda scene: scene.get("method") == "distance", "the second method")
        window.enter((200, 250), "-1")
        window.until(window.shows_error, "the error")
        window.press("Escape")
        window.until(lambda: not window.shows_error(), "the error to go")
        window.quit()

    def test_the_keypad_and_ctrl_q(self):
        window = self.explore(*SMALL, "--iterations", 30)
        start = window.scene()
        window.press("KP_Prior")
        window.scene_when(lambda scene: scene["radius"] == "0.125", "the zoom")
        window.press("KP_Home")
        self.assertEqual(window.scene(), start)
        self.addCleanup(window.press, "Num_Lock")
        window.press("Num_Lock", "89")  # the key code of the keypad's 3
        self.assertEqual(window.scene()["fractal"], "newton")
        window.press("ctrl+q")
        self.assertEqual(window.process.wait(60), 0)


class Sights(ExplorerTest):
    def test_a_view_inside_the_set_says_so(self):
        window = self.explore(*PLAIN, "--center", 0, "--radius", "0.01", controls=True)
        x, y = window.geometry()[:2]
        window.until(lambda: shows_orange(self.desktop.pixels(x + 330, y + 450, 450, 120)), "the hint")
        window.quit()

    def test_cyrillic_letters_are_told_apart(self):
        def shown(name):
            (self.folder / name).write_text("version = 1\n")
            window = self.explore(*PLAIN, controls=True, env={"XDG_STATE_HOME": str(self.folder / ".state")})
            window.press("ctrl+o")
            x, y = window.geometry()[:2]

            def line():
                return self.desktop.pixels(x + 140, y + 82, 100, 24)
            pixels = window.until(lambda: (seen := line())[:3] == bytes.fromhex("11131c") and max(seen) > 200
                                  and seen == line() and seen, "the listing")
            window.close()
            (self.folder / name).unlink()
            return pixels
        self.assertNotEqual(shown("жук"), shown("дом"))

    def test_an_orbit_shows_over_white(self):
        window = self.explore(*SMALL, "--fractal", "julia", "--c", "-1", "--palette", "#fff #fff", "--inside", "white")
        window.do("mousemove", "--window", window.id, 100, 74)
        window.press("o")
        x, y = window.geometry()[:2]
        # Halfway from 0 to -1.
        window.until(lambda: min(self.desktop.pixels(x + 70, y + 65, 1, 20)) < 60, "a dark edge")
        window.quit()


if __name__ == "__main__":
    unittest.main()
