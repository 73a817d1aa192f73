"""A GPU that is reset, and a shader compiler that never returns: in files and in the window."""
import os
import unittest

from desktop import ExplorerTest
from support import ProgramTest

GPU = ("--backend", "gpu")
FILM = ("--size", "48x32", "--iterations", 100, "--frames", 12, "--precision", "f64", "-o", "-")
NEAR_DEEP = ("--center", "i", "--iterations", 200)


def stall(folder, shader):
    """The environment in which compiling that shader blocks, on reading it from a pipe."""
    os.mkfifo(folder / shader)
    return {"FATOU_SHADER_DIR": str(folder)}


class Files(ProgramTest):
    def test_a_picture_of_several_strips_is_finished(self):
        scene = ("render", "--size", "2048x2100", "--center", "1+i", "--iterations", 20, "--precision", "f32")
        for name in "a.ppm", "a.npy":
            self.fatou(*scene, "--backend", "cpu", "-o", name)
            done = self.fatou(*scene, *GPU, "-o", "b" + name, env={"FATOU_GL_RESET": "25"})
            self.assertIn("warning: the driver reset the GPU", done.stderr)
            self.assertTrue((self.folder / name).read_bytes() == (self.folder / ("b" + name)).read_bytes())

    def test_the_report_names_who_finished(self):
        done = self.report("render", "--size", "40x30", *GPU, "-o", "a.png", env={"FATOU_GL_RESET": "1"})
        self.assertEqual(done["backend"], "cpu")

    def test_films_lose_no_frame(self):
        for motion in ("--zoom-to", 0.5), ("--zoom-to", 0.5, "--fast"), ("--cycle", 1):
            want = self.fatou("animate", *motion, *FILM, "--backend", "cpu", text=False).stdout
            done = self.fatou("animate", *motion, *FILM, *GPU, text=False, env={"FATOU_GL_RESET": "5"})
            self.assertIn(b"reset the GPU twice", done.stderr)
            self.assertTrue(done.stdout == want, motion)

    def test_compare_does_not_swap_what_it_checks(self):
        done = self.fatou("compare", "--size", "40x30", status=1, env={"FATOU_GL_RESET": "1"})
        self.assertIn("reset the GPU", done.stderr)

    def test_a_film_ends_without_the_shader_that_it_did_not_need(self):
        self.fatou("animate", *NEAR_DEEP, "--radius", "1e-8", "--zoom-to", "1e-9", "--size", "48x32", "--frames", 3,
                   *GPU, "-o", "%d.png", env=stall(self.folder, "deep_power.comp"))
        self.assertEqual(len(list(self.folder.glob("*.png"))), 3)


class Window(ExplorerTest):
    def test_the_view_outlasts_resets(self):
        # Smoothing takes more waits than that, so both resets come unasked.
        window = self.explore("--size", "200x150", "--radius", 0.75, *GPU, controls=True, env={"FATOU_GL_RESET": "8"})
        search = ("search", "--all", "--onlyvisible", "--pid", window.process.pid, "--name", "on cpu")
        window.until(lambda: window.do(*search), "the cpu to take over")
        window.find()
        window.press("Tab")
        self.assertEqual(window.geometry()[2:], (200, 150))
        self.assertEqual(window.scene()["radius"], "0.75")
        self.assert_settles(window, "--samples", "auto")
        window.quit()

    def test_nothing_waits_for_the_compiler(self):
        window = self.explore("--size", "200x150", *NEAR_DEEP, "--radius", "1e-9", *GPU,
                              env=stall(self.folder, "deep_power.comp"))

        def compiling():
            try:
                return os.open(self.folder / "deep_power.comp", os.O_WRONLY | os.O_NONBLOCK)
            except OSError:
                return None
        self.addCleanup(os.close, window.until(compiling, "the deep shader to be compiled ahead"))

        window.do("keydown", "ctrl")
        window.click(100, 75, button=4, times=8)
        window.do("keyup", "ctrl")
        window.scene_when(lambda scene: float(scene["radius"]) < 2e-17, "a view that needs it")
        window.press("Home")
        self.assert_settles(window, "--samples", "auto")
        window.quit()


if __name__ == "__main__":
    unittest.main()
