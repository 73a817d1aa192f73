"""Other programs' files on the command line."""
import os
import subprocess
import unittest

from support import FATOU, FIXTURES, ROOT, ProgramTest, read_npy, read_picture

FORMATS = FIXTURES / "formats"


class Formats(ProgramTest):
    def counts(self, *words):
        self.fatou("render", *words, "--backend", "cpu", "--precision", "f64", "-o", "out.npy")
        return read_npy(self.folder / "out.npy")[1]

    def test_one_place_in_five_formats_gives_the_same_counts(self):
        files = {
            "a.kfr": "Re: -0.75\nIm: 0.25\nZoom: 8\nIterations: 90\nBailoutRadiusPreset: 1\nImagPointsUp: 1\n",
            "a.f3.toml": "[location]\nreal='-0.75'\nimag='0.25'\nzoom='8'\n[bailout]\niterations=90\nescape_radius=2\n",
            "a.par": "a { corners=-1.0/-0.5/0/0.5 maxiter=90 }\n",
            "a.xpf": "(view -0.75 0.25 0.5 0.5)(maxiter 90)\n",
            "a.toml": "real='-0.75'\nimag='0.25'\nzoom='8'\niterations=90\n",
        }
        want = self.counts("--bounds", "-1,-0.5,0,0.5", "--iterations", 90, "--bailout", 2, "--size", "32x32")
        flipped = [count for row in range(31, -1, -1) for count in want[32 * row:32 * row + 32]]
        self.assertNotEqual(want, flipped)
        for name, text in files.items():
            with self.subTest(name):
                (self.folder / name).write_text(text, encoding="utf-16")
                more = ["--bailout", 2] if name == "a.toml" else []
                got = self.counts(name, "--size", "32x32", *more)
                self.assertEqual(got, flipped if name in ("a.xpf", "a.toml") else want)

    def test_a_location_goes_back_as_kfr(self):
        view = ["--center", "-0.1+0.9i", "--radius", "0.2", "--rotate", "40", "--iterations", "70", "--bailout", "9"]
        self.fatou("render", *view, "-o", "back.kfr")
        self.assertEqual(self.counts("back.kfr", "--size", "31x17"), self.counts(*view, "--size", "31x17"))

    def test_fractint_colors_are_those_of_its_counts(self):
        # Under z^2, 1 never escapes, and 1.125 and 1.25 do at steps 3 and 2. The first is not counted.
        (self.folder / "a.par").write_text(
            "a { type=julia params=0/0 corners=0.9375/1.3125/-0.125/0.125 inside=3 colors=000z000z000z }")
        self.fatou("render", "a.par", "--size", "3x1", "-o", "a.ppm")
        self.assertEqual(list(read_picture(self.folder / "a.ppm")[2]), [0, 0, 255, 0, 255, 0, 255, 0, 0])

    def convert(self, *words):
        subprocess.run(["convert", *words], cwd=self.folder, check=True)

    def test_a_location_is_found_in_a_picture(self):
        for name, key, text in [("a.png", "Comment", 'program = "fraktaler-3"\nlocation.zoom = "8"'),
                                ("b.png", "Metadata", "(initstate)\n(view 0 0 0.5 0.5)"),
                                ("c.jpg", "comment", "Re: 0\r\nZoom: 8\r\n"),
                                ("d.jpg", "comment", "Metadata: (initstate)\n(view 0 0 0.5 0.5)")]:
            self.convert("-size", "8x8", "xc:gray", "-set", key, text, name)
            self.fatou("render", name, "-o", "a.fatou")
            self.assertIn("radius = 0.25\n", (self.folder / "a.fatou").read_text())
        self.convert("-size", "8x8", "xc:gray", "-set", "comment", "a holiday", "e.png")
        self.refused("render", "e.png", "-o", "f.png", saying="carries no fatou scene")

    def test_our_scene_survives_imagemagick(self):
        self.fatou("render", "--function", "z³+π·c/3", "--radius", "1/3", "--size", "8x8", "-o", "a.png")
        self.convert("a.png", "-resize", "50%", "b.png")
        for name in "ab":
            self.fatou("render", name + ".png", "-o", name + ".fatou")
        self.assertEqual((self.folder / "a.fatou").read_text(), (self.folder / "b.fatou").read_text())

    def test_a_folder_is_tallied(self):
        (self.folder / "a.par").write_text("a { type=plasma }")
        (self.folder / "b.kfr").write_text("Zoom: 2")
        (self.folder / "c.xpf").write_text("(initstate)(wobble)")
        done = subprocess.run([ROOT / "scripts" / "try-files", self.folder], env={**os.environ, "FATOU": FATOU},
                              capture_output=True, text=True, check=True)
        for outcome in ("refused: the Fractint type 'plasma' is not supported\n", "opens\n", "opens, with a doubt\n"):
            self.assertIn("1  33.3%  " + outcome, done.stdout)

    def test_entries_are_listed_and_chosen(self):
        self.refused("render", FORMATS / "views.par", "-o", "a.png", saying="Turned, Dendrite, Fern")
        self.refused("render", FORMATS / "views.par", "--entry", "Fern", "-o", "a.png", saying="'ifs'")
        done = self.fatou("render", FORMATS / "views.par", "--entry", "Dendrite", "--size", "8x6", "-o", "a.png")
        self.assertEqual(done.stderr.count("warning"), 1)
        self.assertIn("potential", done.stderr)

    def test_a_picture_needs_none_of_the_files_it_was_made_from(self):
        for name in ("sea.ugr", "loop.csv"):
            (self.folder / name).write_bytes((FORMATS / name).read_bytes())
        self.fatou("render", "--fractal", "julia", "--palette", "sea.ugr", "--path", "loop.csv", "--time", 5,
                   "--size", "40x30", "-o", "a.png")
        for name in ("sea.ugr", "loop.csv"):
            (self.folder / name).unlink()
        self.fatou("render", "a.png", "-o", "b.png")
        self.assertEqual(read_picture(self.folder / "a.png"), read_picture(self.folder / "b.png"))

    def test_a_scene_can_come_from_a_pipe(self):
        self.fatou("render", "/dev/stdin", "-o", "a.fatou", input="Re: 0.25\nZoom: 4\n")
        self.assertIn("radius = 0.5\n", (self.folder / "a.fatou").read_text())


if __name__ == "__main__":
    unittest.main()
