"""Functions as users give them on the command line."""
import math
import unittest

from support import ProgramTest, read_npy

SMALL = ("--size", "33x21", "--iterations", "60", "--backend", "cpu")


class Functions(ProgramTest):
    def test_a_syntax_error_points_at_its_column(self):
        self.refused("render", "--function", "z^2+*c", "-o", "a.png", saying="column 5")
        self.refused("render", "--function", "z^2+*c", "-o", "a.png", saying="\n  z^2+*c\n      ^")

    def test_the_limit_of_the_zoom_is_told(self):
        self.refused("render", "--function", "z^2.5+c", "--radius", "1e-200", "-o", "a.png",
                     saying="the radius must be at least")

    def test_a_replaced_start_is_told(self):
        done = self.fatou("render", "--function", "c sin(z)", *SMALL, "-o", "a.npy")
        self.assertIn("1.5707963", done.stderr)
        counts = read_npy(self.folder / "a.npy")[1]
        self.assertTrue(min(counts) < 0 < max(counts))

    def test_the_final_field_holds_newtons_roots(self):
        self.fatou("render", "--fractal", "newton", "--function", "cos(z)", "--center", "1.5", "--radius", "0.3",
                   *SMALL, "--field", "final", "-o", "a.npy")
        for re, im in read_npy(self.folder / "a.npy")[1]:
            self.assertLess(math.hypot(re - math.pi / 2, im), 1e-5)

    def test_a_picture_keeps_its_parameters_and_fractions(self):
        self.fatou("render", "--function", "z^2+c+p prev+q", "--set", "p=1/3", "--set", "Q=0", "--start", "c/2",
                   *SMALL, "-o", "a.png")
        self.fatou("render", "a.png", "--set", "q=i/8", "-o", "a.fatou")
        lines = (self.folder / "a.fatou").read_text().splitlines()
        self.assertIn("set = p=1/3 q=0+0.125i", lines)
        self.assertIn("start = c/2", lines)

    def test_a_parameter_without_a_value_or_a_use_is_refused(self):
        self.refused("render", "--function", "z^p+c", "-o", "a.png", saying="--set p=1")
        self.refused("render", "--set", "p=3", "-o", "a.png", saying="has no parameter p")

    def test_an_orbit_remembers(self):
        done = self.fatou("orbit", "--function", "init z = 1; z+prev", "--steps", "6", "--csv")
        self.assertEqual([row.split(",")[1] for row in done.stdout.split()[1:]], "1 1 2 3 5 8 13".split())


if __name__ == "__main__":
    unittest.main()
