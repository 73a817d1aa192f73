"""The command line: help, bad input, outputs, and the choice of back end."""
import os
import pty
import resource
import shlex
import signal
import subprocess
import time
import unittest

from support import FATOU, ProgramTest, read_npy, read_picture

SMALL = ("--size", "67x41")
# Hours of work: a refusal that came after rendering would never come.
ENDLESS = ("--center", "-0.12+0.74i", "--radius", "1e-3", "--iterations", "2e9", "--backend", "reference",
           "--coloring", "bands")
NO_GL = {"MESA_GL_VERSION_OVERRIDE": "4.1"}


class Help(ProgramTest):
    def commands(self):
        listing = self.fatou("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        return [line.split()[0] for line in listing.splitlines()]

    def test_every_command_is_listed(self):
        self.assertLessEqual({"render", "animate", "compare", "orbit", "locate", "bench", "info", "presets"},
                             set(self.commands()))

    def test_examples_use_only_real_options(self):
        for command in self.commands():
            text = self.fatou(command, "--help").stdout
            self.assertEqual(text, self.fatou("help", command).stdout)
            for line in text.partition("Examples:\n")[2].splitlines():
                with self.subTest(line):
                    self.fatou(*shlex.split(line.split(" | ")[0])[1:], "--help")

    def test_version(self):
        self.assertRegex(self.fatou("--version").stdout, r"^fatou \d+\.\d+\.\d+\n$")


class BadInput(ProgramTest):
    def test_values_are_refused_by_name_before_rendering(self):
        for words, saying in [
            (("--iteratons", "5"), "did you mean --iterations"),
            (("--radius", "nan"), "nan"),
            (("--radius", "0"), "'0'"),
            (("--radius", "-1"), "-1"),
            (("--c", ""), "--c has an empty value"),
            (("--c", "0,285"), "0.285"),
            (("--center", "inf"), "inf"),
            (("--size", "0x5"), "0x5"),
            (("--size", "2000000x5"), "2000000"),
            (("--iterations", "2.5"), "2.5"),
            (("--samples", "5000"), "5000"),
            (("--threads", "0"), "--threads"),
            (("--backend", "gpuu"), "gpuu"),
            (("--simd", "mmx"), "mmx"),
            (("--palette", "%s%n"), "%s%n"),
            (("--field", "smooth"), "--field"),
            (("--json=no",), "takes no value"),
            (("mandelbrot", "extra"), "extra"),
            (("no-such-scene",), "no-such-scene"),
            (("--radius",), "needs a value"),
            (("--center", "-0.5", "0.2"), "'0.2' after --center -0.5"),
            (("julia", "--path", "bulb", "1/3"), "'1/3' after --path bulb"),
            (("--path", "cardioid", "outside"), "is quoted"),
            (("--center", "-0.5", "-0.2"), "'-0.2' after --center -0.5"),
            (("--c", "-0.8", "+", "0.156i"), "'+' after --c -0.8"),
        ]:
            with self.subTest(words):
                self.refused("render", "-o", "a.png", *ENDLESS, *words, saying=saying)

    def test_outputs_are_refused_before_rendering(self):
        (self.folder / "folder.png").mkdir()
        for path in ("missing/a.png", "missing/a.npy", "folder.png", "a.jpg"):
            with self.subTest(path):
                self.refused("render", *ENDLESS, "-o", path, saying=path)
        self.refused("render", *ENDLESS, saying="-o FILE")
        self.refused("compare", "-o", "missing/a.png", saying="missing/a.png")

    def test_a_misspelled_command(self):
        self.refused("rendr", saying="did you mean render")

    def test_other_commands_point_to_the_one_that_draws(self):
        self.refused("seahorse", "-o", "a.png", saying="fatou render [SCENE] -o FILE")
        self.refused("walk", "-o", "a.png", saying="fatou render walk")
        self.refused("walk", "--palette", "ember", saying="fatou explore walk")

    def test_c_without_a_julia_set_gets_a_warning(self):
        words = ("--c", "0.3", "--size", "8x8", "-o", "a.ppm")
        self.assertIn("add --fractal julia", self.fatou("render", *words).stderr)
        self.assertNotIn("warning", self.fatou("render", "julia", *words).stderr)

    def test_fields_that_a_scene_lacks(self):
        self.refused("render", "--field", "root", "-o", "a.npy", saying="root field")
        self.refused("render", "newton", "--field", "distance", "-o", "a.npy", saying="distance field")


class Outputs(ProgramTest):
    def test_a_png_draws_itself_again(self):
        self.fatou("render", "--fractal", "julia", "--c", "-0.8,0.156", "--rotate", "20", "--samples", "3",
                   "--relief", "0.5", "--palette", "ember", *SMALL, "-o", "a.png")
        self.fatou("render", "a.png", "-o", "b.png")
        self.fatou("render", "a.png", "-o", "c.fatou")
        self.fatou("render", "c.fatou", "-o", "c.ppm")
        pictures = [read_picture(self.folder / name) for name in ("a.png", "b.png", "c.ppm")]
        self.assertEqual(pictures[0][:2], (67, 41))
        self.assertGreater(len(set(pictures[0][2])), 100)
        self.assertEqual(pictures, [pictures[0]] * 3)

    def test_counts_follow_the_definition_on_every_back_end(self):
        def count(column, row):
            c = complex(-0.5, 0.25) + complex(column + 0.5 - 33.5, 20.5 - row - 0.5) * 2 / 41
            z = 0j
            for n in range(31):
                if abs(z) > 2:
                    return n
                z = z * z + c
            return -1

        want = [count(column, row) for row in range(41) for column in range(67)]
        for backend in ("gpu", "cpu", "reference"):
            self.fatou("render", "--center", "-0.5+0.25i", "--radius", "1", "--iterations", "30", "--bailout", "2",
                       "--precision", "f64", *SMALL, "--backend", backend, "-o", "a.npy")
            self.assertEqual(read_npy(self.folder / "a.npy"), ((41, 67), want))

    def test_every_preset_draws_something(self):
        for preset in self.report("presets")["presets"]:
            with self.subTest(preset["name"]):
                self.fatou("render", preset["name"], "--size", "48x32", "--samples", "1", "-o", "a.ppm")
                self.assertGreater(len(set(read_picture(self.folder / "a.ppm")[2])), 1)

    def test_a_failed_write_keeps_the_old_file(self):
        old = self.folder / "a.ppm"
        old.write_text("old")
        done = self.fatou("render", "--size", "300x200", "--backend", "cpu", "-o", old, status=1,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
        self.assertIn("a.ppm", done.stderr)
        self.assertEqual((list(self.folder.iterdir()), old.read_text()), ([old], "old"))

    def test_progress_shows_on_a_terminal_and_ctrl_c_keeps_the_old_file(self):
        old = self.folder / "a.png"
        old.write_text("old")
        ours, theirs = pty.openpty()
        process = subprocess.Popen([FATOU, "render", *ENDLESS, "-o", old], stderr=theirs,
                                   preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.addCleanup(process.kill)
        os.close(theirs)
        shown, deadline = b"", time.monotonic() + 60
        while b"%" not in shown and time.monotonic() < deadline:
            shown += os.read(ours, 200)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), -signal.SIGINT)
        os.close(ours)
        self.assertIn(b"drawing [", shown)
        self.assertEqual((list(self.folder.iterdir()), old.read_text()), ([old], "old"))


class BackEnds(ProgramTest):
    def test_without_gl_auto_takes_the_cpu_and_gpu_explains(self):
        self.assertIn("on cpu", self.fatou("render", *SMALL, "-o", "a.png", env=NO_GL).stdout)
        done = self.fatou("render", *SMALL, "--backend", "gpu", "-o", "b.png", env=NO_GL, status=1)
        self.assertIn("4.3", done.stderr)
        self.assertFalse((self.folder / "b.png").exists())
        self.assertFalse(self.report("info", env=NO_GL)["gpu"]["available"])
        self.assertIn("--backend cpu", self.fatou("compare", *SMALL, env=NO_GL, status=1).stderr)
        self.fatou("compare", *SMALL, "--backend", "cpu", env=NO_GL)

    def test_compare_reports_each_back_end(self):
        for scene in ("mandelbrot", "newton-cycles"):
            report = self.report("compare", scene, *SMALL, "-o", "a.png")
            self.assertEqual([row["backend"] for row in report["backends"]], ["gpu", "cpu", "reference"])
            self.assertEqual([row["differing_pixels"] for row in report["backends"]], [0, 0, 0])
            self.assertTrue(all(row["iterations_per_second"] > 0 for row in report["backends"]))
            self.assertEqual(report["checked_pixels"], 67 * 41)
            self.assertEqual(read_picture(self.folder / "a.png")[0], 4 * 67)

    def test_compare_samples_a_deep_view(self):
        report = self.report("compare", "--center", "i", "--radius", "1e-40", *SMALL, "--check", "30")
        self.assertEqual((report["agree"], report["sampled"], report["checked_pixels"]), (True, True, 30))

    def test_the_benchmarks_run(self):
        rows = self.report("bench", "cpu", "gpu", "--quick")
        self.assertEqual({row["suite"] for row in rows if row["ratio"]}, {"cpu", "gpu"})


if __name__ == "__main__":
    unittest.main()
