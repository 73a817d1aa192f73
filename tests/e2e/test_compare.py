"""`fatou compare` tells a true picture from one that is merely rounded alike."""
import unittest

from support import ProgramTest

CUSP = ("--fractal", "julia", "--c", "0.250001", "--iterations", "4000", "--size", "64x36",
        "--check", "20", "--backend", "cpu")


class Compare(ProgramTest):
    def test_a_false_picture_is_called_false(self):
        said = self.fatou("compare", *CUSP, "--precision", "f32").stdout
        self.assertNotIn("All agree", said)
        self.assertIn("false in f32", said)
        cpu = self.report("compare", *CUSP, "--precision", "f32")["backends"][0]
        self.assertEqual((cpu["differing_pixels"], cpu["meets_standard"]), (0, False))

    def test_auto_draws_it_truly(self):
        report = self.report("compare", *CUSP)
        self.assertEqual((report["exact_pixels"], report["backends"][0]["wrong_pixels"]), (20, 0))

    def test_trials_may_differ_in_type(self):
        report = self.report("compare", "--center", "i", "--radius", "1e-7", "--size", "64x36",
                             "--precision", "floats", "--check", "100")
        gpu, cpu, _ = report["backends"]
        self.assertEqual((gpu["precision"], cpu["precision"]), ("delta32", "f64"))
        self.assertTrue(report["agree"] and gpu["meets_standard"])


if __name__ == "__main__":
    unittest.main()
