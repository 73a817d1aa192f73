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


if __name__ == "__main__":
    unittest.main()
