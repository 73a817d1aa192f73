"""Iteration limits beyond what fatou can count."""
import unittest

from support import ProgramTest

FILES = {
    "a.fatou": "version = 1\niterations = 1e40\n",
    "a.kfr": "Re: 0\nIm: 0\nZoom: 1\nIterations: 9000000000\n",
    "a.par": "e { type=mandel maxiter=2147483647 }\n",
    "a.toml": 'real = "0"\nimag = "0"\nzoom = "1"\niterations = 10000000000\n',
    "b.toml": 'location.real = "0"\nlocation.imag = "0"\nbailout.iterations = 9223372036854775807\n',
    "a.xpf": "(initstate)\n(formula 'mandel)\n(julia #t)\n(maxiter 4000000000)\n",
}


class LimitsTest(ProgramTest):
    def held(self, *words):
        self.assertEqual(self.fatou("render", *words, "-q", "-o", "held.fatou").stderr, "")
        self.assertIn("iterations = 2100000000\n", (self.folder / "held.fatou").read_text())

    def test_a_huge_limit_is_held(self):
        for limit in ("2100000001", "4294967296", "1e5000"):
            self.held("--iterations", limit)
        for name, text in FILES.items():
            with self.subTest(name):
                (self.folder / name).write_text(text)
                self.held(name)

    def test_it_warns_only_if_a_sample_reaches_it(self):
        def warnings(command, *words):
            return self.fatou(command, *words, "--iterations", "1e12", "--size", "2x1", "--backend", "cpu",
                              "-q").stderr

        # A miniature's orbits are known to repeat, and those outside the set escape.
        for center in ("-1.7548776662466927", "1"):
            self.assertEqual(warnings("render", "--center", center, "--radius", "1e-30", "-o", "a.png"), "")
        # Orbits circle this fixed point, of multiplier 0.6+0.8i, for ever and never repeat.
        circling = ("--fractal", "julia", "--c", "0.37+0.16i", "--center", "0.3+0.4i", "--radius", "1e-40")
        for words in (("render", "-o", "a.png"), ("animate", "--zoom-to", "5e-41", "--frames", "2", "-o", "%d.png")):
            self.assertEqual(warnings(*words, *circling).count("reached 2100000000 iterations"), 1)


if __name__ == "__main__":
    unittest.main()
