"""Deep zoom and `fatou locate`, as users run them."""
import resource
import unittest

from support import ROOT, SANITIZED, ProgramTest, read_npy

# Column, row and count at 320x180, by direct iteration in arbitrary precision.
KNOWN = {
    "deep-1e50": [(123, 137, 173136), (207, 101, 173294), (104, 89, 173190), (33, 83, 170454)],
    "deep-5e113": [(225, 138, 22701), (102, 81, 22735), (307, 4, 22169), (68, 95, 22536)],
    "deep-4e533": [(21, 146, 104306), (304, 157, 104310), (103, 34, 105129), (59, 175, 104414)],
    "deep-1e1086": [(20, 88, 535499), (203, 33, 537868), (260, 133, 536786), (319, 107, 534511)],
}


class DeepTest(ProgramTest):
    def counts(self, *words):
        self.fatou("render", *words, "--backend", "cpu", "-o", "counts.npy")
        return read_npy(self.folder / "counts.npy")[1]

    def test_the_benchmark_views_have_their_known_counts(self):
        for name, samples in KNOWN.items():
            counts = self.counts(ROOT / "bench" / f"{name}.fatou", "--size", "320x180")
            self.assertEqual([(i, j, counts[j * 320 + i]) for i, j, _ in samples], samples, name)

    def test_the_general_path_has_them_too(self):
        """These pass so near 0 that a reference orbit with too few bits there loses every pixel."""
        for name, samples in KNOWN.items():
            counts = self.counts(ROOT / "bench" / f"{name}.fatou", "--size", "320x180", "--general")
            self.assertEqual([(i, j, counts[j * 320 + i]) for i, j, _ in samples], samples, name)

    def test_locate_reports_period_three(self):
        report = self.report("locate", "--center", "-1.75", "--radius", "0.01")
        self.assertEqual(report["period"], 3)
        self.assertEqual((float(report["re"]), float(report["im"])), (-1.7548776662466927, 0))
        self.assertIn("-1.7548776662466927", self.fatou("locate", "--center", "-1.75").stdout)

    def test_locate_goes_there_and_the_automatic_limit_shows_it(self):
        report = self.report("locate", "--center", "i", "--radius", "1e-180", "-o", "there.fatou")
        self.assertEqual(self.report("locate", "there.fatou")["period"], report["period"])
        counts = self.counts("there.fatou", "--size", "64x64")
        # The set's area is 1.507, of the 16 that the view shows.
        self.assertAlmostEqual(counts.count(-1) / len(counts), 1.507 / 16, delta=0.01)

    def test_the_benchmark_of_cliffs_crosses_into_deep_in_every_zoom(self):
        rows = self.report("bench", "cliffs", "--quick")
        zooms = {row["name"].split(", worst")[0] for row in rows if ", worst" in row["name"]}
        crossed = {row["name"].split(" at ")[0] for row in rows if row["note"].startswith("deep after")}
        self.assertEqual((len(zooms), crossed), (6, zooms))

    def test_locate_refuses(self):
        self.refused("locate", "--fractal", "newton", saying="mandelbrot")
        self.refused("locate", "-o", "there.png", saying=".fatou")

    @unittest.skipIf(SANITIZED, "AddressSanitizer cannot start under a limit on memory")
    def test_an_orbit_goes_on_until_memory_is_short(self):
        def render(center, status):
            return self.fatou("render", "--center", center, "--radius", "1e-40", "--iterations", "2e9",
                              "--size", "4x4", "--backend", "cpu", "--threads", "2", "-o", "counts.npy",
                              status=status,
                              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (2 ** 27,) * 2))

        self.assertIn("memory is short", render("0.25", 1).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])
        # Beyond the cusp by e, an orbit creeps for pi / sqrt(e) steps, and then escapes.
        render("0.2500000001", 0)
        for count in read_npy(self.folder / "counts.npy")[1]:
            self.assertAlmostEqual(count, 314159, delta=10)


if __name__ == "__main__":
    unittest.main()
