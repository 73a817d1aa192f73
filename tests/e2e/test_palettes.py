"""Stepped palettes, blends of palettes, dither, and frames of 16 bits."""
import struct
import subprocess
import unittest

from support import FIXTURES, ProgramTest, read_npy, read_picture

SMALL = ["--size", "64x40"]
# Far outside the set, where a few levels are spread over the whole picture.
SLOW = ["--center", "1+i", "--radius", 0.05, "--palette", "#202020 #282828", "--color-period", 1]
ZOOM = ["--zoom-to", 0.3, "--duration", 2, "--frames", 3, *SMALL]


def triples(values):
    return list(zip(values[0::3], values[1::3], values[2::3]))


def words(data, order):
    return struct.unpack(f"{order}{len(data) // 2}H", data)


class Pictures(ProgramTest):
    def picture(self, *options):
        self.fatou("render", *SMALL, *options, "-o", "a.ppm")
        return read_picture(self.folder / "a.ppm")[2]

    def field(self, *options):
        self.fatou("render", *SMALL, *options, "-o", "a.npy")
        return read_npy(self.folder / "a.npy")[1]

    def frames(self, *options):
        return self.fatou("animate", *options, "-o", "-", text=False).stdout


class Steps(Pictures):
    COLORS = [(1, 2, 3), (255, 128, 7), (19, 200, 254)]

    def test_each_count_takes_the_next_color(self):
        for scene in [], ["--center", "0.25000001", "--radius", "1e-12", "--iterations", 100000]:
            want = [self.COLORS[n % 3] if n >= 0 else (0, 0, 0) for n in self.field(*scene)]
            self.assertTrue(set(self.COLORS) <= set(want))
            for more in [], ["--dither"], ["--backend", "reference"]:
                self.assertEqual(triples(self.picture(
                    *scene, *more, "--palette", "#010203 #ff8007 #13c8fe", "--stepped",
                    "--coloring", "bands", "--color-period", 3)), want)

    def test_a_color_holds_from_its_stop_to_the_next(self):
        turns = [n / 4 % 1 if n >= 0 else None for n in self.field("--field", "smooth")]
        for backend in "cpu", "gpu":
            got = triples(self.picture("--palette", "#010203@0.1 #ff8007@0.3 #13c8fe@0.9", "--stepped",
                                       "--color-period", 4, "--backend", backend))
            self.assertEqual(set(got), {*self.COLORS, (0, 0, 0)})
            for turn, color in zip(turns, got):
                if turn is not None and min(abs(turn - edge) for edge in (0.1, 0.3, 0.9)) > 0.001:
                    self.assertEqual(color, self.COLORS[sum(turn > edge for edge in (0.1, 0.3, 0.9)) - 1])


class Blends(Pictures):
    def test_grays_meet_at_the_mean_of_their_cube_roots(self):
        """Oklab's lightness of a gray is the cube root of its light."""
        for palette, share in ("#000 | #fff", 0.5), ("3*#000 | 1*#fff", 0.25), ("0*ember|#fff", 1):
            level = round(255 * (1.055 * (share ** 3) ** (1 / 2.4) - 0.055))
            self.assertEqual(set(self.picture("--center", 9, "--palette", palette)), {level})

    def test_keyframes_blend_palettes(self):
        self.fatou("render", "--palette", "#102030 #f0e0d0@0.7", "-o", "own.fatou")
        self.fatou("render", "--fractal", "newton", "--palette", "moss", "-o", "newton.fatou")
        for scene, first, key, last in [
            ([], "dawn", "palette=ember", "ember"),
            (["--palette", "moss"], "moss", "palette=auto", "dawn"),
            ([], "dawn", "own.fatou", "#102030 #f0e0d0@0.7"),
            (["--palette", "#f00"], "#f00", "palette=#00f,#fff", "#00f #fff"),
            (["--fractal", "newton"], "spectrum", "newton.fatou", "moss"),
        ]:
            with self.subTest(key):
                self.fatou("render", *scene, "--keyframes", f"2: {key}", *SMALL, "-o", "film.fatou")
                want = [self.picture(*scene, "--palette", palette) for palette in (first, f"{first}|{last}", last)]
                self.assertEqual(len(set(want)), 3)
                self.assertEqual(self.frames("film.fatou", "--frames", 3), b"".join(want))

    def test_a_keyframe_takes_a_palette_file(self):
        (self.folder / "fire.map").write_bytes((FIXTURES / "formats" / "fire.map").read_bytes())
        self.assertEqual(self.picture("--keyframes", "1: palette=fire.map", "--time", 1),
                         self.picture("--palette", "fire.map"))

    def test_a_film_that_returns_to_its_palette_is_a_loop(self):
        film = ["--palette", "#f00 #00f", "--keyframes", "1: palette=moss; 2: palette=#f00,#00f", *SMALL]
        self.assertEqual(self.frames(*film, "--frames", 2),
                         self.picture("--palette", "#f00 #00f") + self.picture("--palette", "moss"))

    def test_bad_blends(self):
        for palette, saying in [("dawn|embers", "ember"), ("x*dawn|moss", "weight"), ("-1*dawn|moss", "weight"),
                                ("0*dawn|0*moss", "above 0"), ("dawn|", "palette"), ("|".join(["moss"] * 33), "32")]:
            self.refused("render", f"--palette={palette}", "-o", "a.png", saying=saying)


class Dither(Pictures):
    def test_patches_have_the_mean_of_sixteen_bits(self):
        def worst_patch(got):
            return max(abs(sum(got[at] - fine[at] / 257 for y in range(top, top + 8) for x in range(left, left + 8)
                               for at in [3 * (64 * y + x)])) / 64
                       for top in range(0, 40, 8) for left in range(0, 64, 8))

        scene = [*SLOW, "--radius", 0.01]
        fine = words(self.picture(*scene, "--depth", 16), ">")
        dithered = self.picture(*scene, "--dither")
        self.assertGreater(worst_patch(self.picture(*scene)), 0.3)
        self.assertLess(worst_patch(dithered), 0.1)
        self.assertLess(max(abs(a - b / 257) for a, b in zip(dithered, fine)), 1)
        self.assertEqual(fine, words(self.picture(*scene, "--depth", 16, "--dither"), ">"))

    def test_every_exact_color_stays(self):
        palette = " ".join(f"#{k:02x}{255 - k:02x}{k * 37 % 256:02x}" for k in range(256))
        scene = [*SLOW, "--size", "400x300", "--palette", palette, "--stepped", "--color-period", 0.1]
        plain = self.picture(*scene)
        self.assertEqual(len(set(plain[0::3])), 256)
        self.assertEqual(self.picture(*scene, "--dither"), plain)

    def test_it_is_the_same_however_it_is_drawn(self):
        for scene in [], ["--size", "700x500", "--iterations", 30], ["--samples", 4]:
            want = self.picture(*scene, "--dither")
            self.assertNotEqual(want, self.picture(*scene))
            for way in ["--backend", "gpu"], ["--backend", "reference"], ["--threads", 1], ["--resume"]:
                with self.subTest([*scene, *way]):
                    self.assertEqual(self.picture(*scene, "--dither", *way), want)

    def test_frames_are_dithered_as_stills_are(self):
        for motion in ["--zoom-to", 0.3], ["--keyframes", "2: color-offset=0.3"]:
            scene = [*motion, "--duration", 2, "--dither"]
            self.assertEqual(self.frames(*scene, "--frames", 3, *SMALL),
                             b"".join(self.picture(*scene, "--time", time) for time in range(3)))


class SixteenBits(Pictures):
    def test_frames_are_stills(self):
        self.fatou("animate", *ZOOM, "--depth", 16, "-o", "f/%d.png")
        raw = self.frames(*ZOOM, "--depth", 16)
        stills = b"".join(self.picture("--zoom-to", 0.3, "--duration", 2, "--time", time, "--depth", 16)
                          for time in range(3))
        self.assertEqual(words(raw, "="), words(stills, ">"))
        self.assertEqual(stills, subprocess.run(
            ["ffmpeg", "-v", "error", "-i", "f/%d.png", "-pix_fmt", "rgb48be", "-f", "rawvideo", "-"],
            cwd=self.folder, capture_output=True, check=True).stdout)
        self.refused("animate", *ZOOM, "--resume", "-o", "f/%d.png", saying="other options")

    def test_fast_frames_keep_their_bits(self):
        film = [*SLOW, "--keyframes", "1: radius=0.02 rotate=50", "--frames", 6, *SMALL, "--depth", 16]
        exact, fast = words(self.frames(*film), "="), words(self.frames(*film, "--fast"), "=")
        self.assertLess(max(abs(a - b) for a, b in zip(exact, fast)), 257 / 4)

    def test_merging_gives_the_frames_of_eight_bits(self):
        for folder, more in ("plain", []), ("dithered", ["--dither"]):
            self.fatou("animate", *ZOOM, *more, "--depth", 16, "-o", f"{folder}/%d.png")
            self.assertEqual(self.fatou("merge", folder, "-o", "-", text=False).stdout, self.frames(*ZOOM, *more))


if __name__ == "__main__":
    unittest.main()
