"""The explorer in a real window: what it remembers, its dialogs and its editors."""
import unittest
from decimal import Decimal

from desktop import ExplorerTest
from support import read_picture

PLAIN = ("--size", "800x600", "--samples", 1, "--iterations", 30)
CONTINUE = (650, 530)
FIRST_TILE, SECOND_TILE, FIRST_DELETE = (110, 120), (300, 120), (52, 217)
STOPS_Y, FIRST_STOP_X, STOPS_WIDTH = 402, 411, 366
HEX_ENTRY, PALETTE_NAME, SAVE_PALETTE = (588, 427), (660, 543), (500, 568)
KEYFRAMES_Y, KEYFRAMES_X = 570, (402, 588, 775)


class Memory(ExplorerTest):
    def test_the_place_and_its_history_outlive_a_kill(self):
        window = self.explore(*PLAIN, controls=True)
        window.press("3")
        newton = window.scene()
        window.press("2", "Prior")
        last = window.scene_when(lambda scene: Decimal(scene["radius"]) < 1 and scene == window.scene(), "the zoom")
        kept = self.folder / "state/fatou/last.fatou"
        window.until(lambda: kept.exists() and kept.read_text() == window.scene_text(), "the journal")
        window.process.kill()
        window.process.wait()

        again = self.explore(*PLAIN, controls=True)
        self.assertEqual(again.scene()["fractal"], "mandelbrot")
        again.click_control(*CONTINUE)
        again.scene_when(lambda scene: scene == last, "the last scene")
        again.undo()
        again.undo()
        self.assertEqual(again.scene(), newton)
        again.quit()

    def test_a_start_that_does_nothing_forgets_nothing(self):
        self.explore("--size", "200x150", "--radius", "0.75").quit_when_drawn()
        self.explore("--size", "200x150").quit_when_drawn()
        self.assertIn("radius = 0.75\n", (self.folder / "state/fatou/last.fatou").read_text())

    def test_damaged_state_is_passed_over(self):
        state = self.folder / "state/fatou"
        state.mkdir(parents=True)
        (state / "history").write_text("version = 1\nfractal = newton\n---\nradius = -1\n---\n")
        (state / "last.fatou").write_bytes(b"\x00\xff")
        (state / "settings").write_text("text-size = 1e9\nwidth\n= 3\n")
        window = self.explore("--size", "200x150")
        window.undo()
        self.assertEqual(window.scene()["fractal"], "newton")
        window.quit()

    def test_the_size_and_the_settings_are_remembered(self):
        window = self.explore(*PLAIN)
        window.do("windowsize", window.id, 700, 300)
        window.scene_when(lambda scene: scene["size"] == "700x300", "the new size")
        window.press("ctrl+plus")
        window.quit_when_drawn()
        again = self.explore("--iterations", 30, controls=True)
        self.assertEqual(again.geometry()[2:], (700, 300))
        start = again.scene()
        again.click(350, 60, button=4)  # on the panel, which in the usual size ends at 312
        self.assertEqual(again.scene(), start)
        again.quit()


class Gallery(ExplorerTest):
    def test_a_double_click_deletes_one_bookmark_and_that_is_undone(self):
        folder = self.folder / "data/fatou/bookmarks"
        folder.mkdir(parents=True)
        texts = {"a.fatou": "version = 1\nfractal = newton\n", "b.fatou": "version = 1\nfractal = julia\n"}
        for name, text in texts.items():
            (folder / name).write_text(text)

        def kept():
            return {path.name: path.read_text() for path in folder.glob("*.fatou")}
        window = self.explore(*PLAIN, controls=True)
        window.press("g")
        for undo in window.undo, lambda: window.click_control(*FIRST_TILE):
            window.scene()
            window.click(*FIRST_DELETE, times=2)
            window.scene()
            self.assertEqual(list(kept()), ["b.fatou"])
            undo()
            window.until(lambda: kept() == texts, "the bookmark")
        window.click_control(*FIRST_TILE)
        window.scene_when(lambda scene: scene["fractal"] == "newton", "the bookmark to open")
        window.quit()

    def test_a_preset_is_chosen_from_its_picture(self):
        window = self.explore(*PLAIN, controls=True)
        window.press("g")
        x, y = window.geometry()[:2]
        window.until(lambda: len(set(self.desktop.pixels(x + 240, y + 80, 120, 60))) > 150, "a thumbnail")
        window.click_control(*SECOND_TILE)
        window.scene_when(lambda scene: scene["fractal"] == "julia", "the preset")
        window.quit()


class Files(ExplorerTest):
    def test_save_as_and_open(self):
        home = self.folder / "home"
        (home / "my art").mkdir(parents=True)
        window = self.explore(*PLAIN, "--fractal", "newton", controls=True, env={"HOME": str(home)})
        newton = window.scene()
        window.press("ctrl+shift+s")
        window.type_line("~/my art")
        window.type_line("a.jpg")
        window.until(window.shows_error, "the refusal")
        window.type_line("a 1.5")
        window.until(lambda: [path.name for path in home.glob("my art/*") if path.stat().st_size] == ["a 1.5.png"], "the file")
        self.assertEqual(read_picture(home / "my art/a 1.5.png")[:2], (800, 600))
        window.press("1", "ctrl+o")
        window.type_line("a 1.5.png")
        window.scene_when(lambda scene: scene == newton, "the saved scene")
        window.quit()

    def test_save_takes_the_typed_name(self):
        window = self.explore(*PLAIN, controls=True, env={"HOME": str(self.folder)})
        for y in 196, 63, 218:  # fold View and Fractal; open Save and export
            window.click_control(150, y)
        window.enter((200, 271), "~/film.mp4")
        window.press("ctrl+s")
        window.until(window.shows_error, "the refusal")
        window.enter((200, 271), "~/place.fatou")
        window.press("ctrl+s")
        text = window.scene_text()
        window.quit()
        self.assertEqual({path.name: path.read_text() for path in self.folder.glob("[fp]*.*")}, {"place.fatou": text})

    def test_an_export_of_another_shape_shows_its_frame_first(self):
        window = self.explore("--size", "320x360", "--samples", 1, "--iterations", 5, "--radius", 2)
        self.assert_settles(window)
        before = window.pixels()
        window.press("e")
        window.until(lambda: window.pixels()[:960] != before[:960], "the shade above the frame")
        self.assertEqual(window.pixels()[960 * 180 + 30:960 * 181 - 30], before[960 * 180 + 30:960 * 181 - 30])
        self.assertEqual(list(self.folder.glob("*.png")), [])
        window.press("e")
        path = self.folder / "fatou-mandelbrot.png"
        window.until(lambda: path.exists() and path.stat().st_size, "the export")
        self.fatou("render", path, "-o", "back.fatou")
        self.assertIn("radius = 1\n", (self.folder / "back.fatou").read_text())
        window.quit()


class Editors(ExplorerTest):
    def test_a_gradient_is_edited_saved_and_joins_the_cycle(self):
        def at(position):
            return FIRST_STOP_X + round(STOPS_WIDTH * position), STOPS_Y

        def stops():
            return [(color, float(place)) for color, _, place in
                    (word.partition("@") for word in window.scene()["palette"].split())]

        def assert_stops(*want):
            window.until(lambda: len(got := stops()) == len(want) and all(
                a[0] == b[0] and abs(a[1] - b[1]) < 0.011 for a, b in zip(got, want)), f"the stops {want}")
        window = self.explore(*PLAIN, "--palette", "#000000@0.1 #ffffff@0.5", controls=True)
        window.press("ctrl+p")
        window.click_control(*at(0.8))
        window.enter(HEX_ENTRY, "#FF0000")
        assert_stops(("#000000", 0.1), ("#ffffff", 0.5), ("#ff0000", 0.8))
        window.drag(at(0.8), at(0.6), at(0.3))
        assert_stops(("#000000", 0.1), ("#ff0000", 0.3), ("#ffffff", 0.5))
        window.click(*at(0.1), button=3)
        assert_stops(("#ff0000", 0.3), ("#ffffff", 0.5))
        mine = window.scene()["palette"]
        window.enter(PALETTE_NAME, "blush")
        window.click_control(*SAVE_PALETTE)
        window.until((self.folder / "data/fatou/palettes/blush.fatou").exists, "the file")
        window.quit()

        again = self.explore(*PLAIN, "--palette", "gray")
        again.press("p")
        self.assertEqual(again.scene()["palette"], mine)
        again.quit()

    def test_keyframes_are_added_retimed_reordered_and_removed(self):
        def keys():
            scene = window.scene()
            later = [entry.split() for entry in scene["keyframes"].split(";")]
            return [(0, scene["radius"])] + [(round(float(words[0][:-1])), dict(
                word.split("=") for word in words[1:])["radius"]) for words in later]
        window = self.explore(*PLAIN, "--radius", 1, controls=True)
        window.press("k")
        for radius in "0.5", "0.25":
            window.enter((200, 250), radius)
            window.scene()
            window.press("k")
        self.assertEqual(keys(), [(0, "1"), (4, "0.5"), (8, "0.25")])
        left, middle, right = KEYFRAMES_X
        quarter = (left + middle) // 2
        window.drag((middle, KEYFRAMES_Y), (middle - 20, KEYFRAMES_Y), (quarter, KEYFRAMES_Y))
        window.until(lambda: keys() == [(0, "1"), (2, "0.5"), (8, "0.25")], "the new time")
        window.drag((left, KEYFRAMES_Y), (left + 20, KEYFRAMES_Y), (middle, KEYFRAMES_Y))
        window.until(lambda: keys() == [(0, "0.5"), (2, "1"), (6, "0.25")], "the new order")
        window.click(right, KEYFRAMES_Y, button=3)
        window.until(lambda: keys() == [(0, "0.5"), (2, "1")], "the removal")
        window.quit()

    def test_every_option_is_in_the_panel(self):
        window = self.explore(*PLAIN, controls=True)
        for y in 196, 63, 280:  # fold View and Fractal; open All options
            window.click_control(150, y)
        window.enter((220, 353), "z^3+c")
        window.scene_when(lambda scene: scene.get("function") == "z^3+c", "the function")
        window.quit()


if __name__ == "__main__":
    unittest.main()
