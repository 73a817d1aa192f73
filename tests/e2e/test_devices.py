"""Choosing a device, and what `auto` makes of it. Mesa lets llvmpipe take any card's name."""
import unittest

from support import ProgramTest

VIEW = ("--backend", "gpu", "--size", "33x21", "--iterations", "300", "--center", "i", "-o", "a.png")


def card(name):
    """Mesa leaks its copy of the setting."""
    return {"force_gl_renderer": name, "LSAN_OPTIONS": "detect_leaks=0"}


GEFORCE = card("NVIDIA GeForce RTX 3060")
IRIS = card("Mesa Intel(R) Iris(R) Xe Graphics (TGL GT2)")
COMPUTE = card("NVIDIA A100")


class Devices(ProgramTest):
    def test_every_listed_device_can_be_chosen(self):
        info = self.report("info")
        self.assertEqual(info["devices"][0]["name"], info["gpu"]["device"])
        for device in info["devices"]:
            for choice in (str(device["number"]), device["name"].upper()):
                report = self.report("render", *VIEW[2:], "--device", choice)
                self.assertEqual((report["backend"], report["device"]), ("gpu", device["name"]))

    def test_a_device_that_is_not_there_is_refused(self):
        done = self.fatou("render", *VIEW[2:], "--device", "voodoo", status=2)
        self.assertRegex(done.stderr, r"no device 'voodoo'.*\n +0  \w")
        self.assertFalse((self.folder / "a.png").exists())
        self.fatou("render", *VIEW[2:], "--device", "0", "--backend", "cpu", status=2)
        self.assertIn("DRI_PRIME", self.fatou("explore", "--device", "0", status=2).stderr)

    def test_auto_takes_doubles_only_where_they_are_known_to_be_fast(self):
        for radius in ("1e-7", "1e-30"):
            for name, doubles in ((GEFORCE, False), (IRIS, False), (COMPUTE, True)):
                report = self.report("render", *VIEW, "--radius", radius, env=name)
                self.assertEqual(report["precision"] in ("f64", "deep"), doubles, (radius, name))
        self.assertTrue(self.report("info", env=GEFORCE)["gpu"]["slow_doubles"])
        self.assertFalse(self.report("info", env=COMPUTE)["gpu"]["slow_doubles"])

    def test_emulated_doubles_are_refused(self):
        for precision in ("f64", "deep"):
            done = self.fatou("render", *VIEW, "--precision", precision, status=1, env=IRIS)
            self.assertIn("only emulates", done.stderr)
        self.fatou("render", *VIEW, "--precision", "f64", env=GEFORCE)


if __name__ == "__main__":
    unittest.main()
