"""OpenEXR pictures, decoded here by the format's own rules."""
import cmath
import itertools
import math
import struct
import unittest
import zlib

from support import ProgramTest, read_npy, read_picture

VIEW = ("--size", "41x35", "--iterations", 200, "--precision", "f64")


def read_text(data, at):
    end = data.index(b"\0", at)
    return data[at:end].decode(), end + 1


def inflate(packed, size):
    if len(packed) == size:
        return packed
    parted = bytes(itertools.accumulate(zlib.decompress(packed), lambda a, b: (a + b - 128) % 256))
    return bytes(itertools.chain.from_iterable(zip(parted[:size // 2], parted[size // 2:])))


def read_exr(path):
    """Returns the attributes, as bytes, and each channel's values."""
    data = path.read_bytes()
    assert data[:5] == b"\x76\x2f\x31\x01\x02"
    attributes, at = {}, 8
    while data[at]:
        name, at = read_text(data, at)
        at = read_text(data, at)[1]
        size = int.from_bytes(data[at:at + 4], "little")
        attributes[name], at = data[at + 4:at + 4 + size], at + 4 + size
    codes, listed, place = {}, attributes["channels"], 0
    while listed[place]:
        name, place = read_text(listed, place)
        codes[name], place = "I f"[listed[place]], place + 16
    width, height = (last + 1 for last in struct.unpack("<4i", attributes["dataWindow"])[2:])
    channels = {name: [] for name in codes}
    for offset in struct.unpack_from(f"<{(height + 15) // 16}Q", data, at + 1):
        row, size = struct.unpack_from("<2i", data, offset)
        rows = min(16, height - row)
        chunk = inflate(data[offset + 8:offset + 8 + size], 4 * width * rows * len(codes))
        for line, name in enumerate(list(codes) * rows):
            channels[name] += struct.unpack_from(f"<{width}{codes[name]}", chunk, 4 * width * line)
    return attributes, channels


class Exr(ProgramTest):
    def exr(self, *words):
        self.fatou("render", *words, "-o", "a.exr")
        return read_exr(self.folder / "a.exr")

    def field(self, name, *words):
        self.fatou("render", *words, "--field", name, "-o", "a.npy")
        return read_npy(self.folder / "a.npy")[1]

    def test_it_holds_linear_color_and_the_fields(self):
        words = (*VIEW, "--coloring", "stripes", "--interior", "period")
        attributes, channels = self.exr(*words)
        self.assertEqual(set(channels), {"R", "G", "B", "N", "NF", "DEX", "DEY", "T", "Period"})
        self.assertEqual(struct.unpack("<2i", attributes["Iterations"] + attributes["IterationsBias"]), (200, 1024))
        self.assertIn(b"coloring = stripes", attributes["fatou"])
        for k, (smooth, distance, period) in enumerate(zip(*(self.field(name, *words) for name in
                                                             ("smooth", "distance", "period")))):
            count = channels["N"][k]
            self.assertAlmostEqual(-1 if count == 2**32 - 1 else count - 1024 + channels["NF"][k], smooth, 5)
            self.assertAlmostEqual(math.hypot(channels["DEX"][k], channels["DEY"][k]), distance, 4)
            self.assertEqual(channels["Period"][k], period % 2**32)
        self.fatou("render", *words, "-o", "a.ppm")
        for k, level in enumerate(read_picture(self.folder / "a.ppm")[2]):
            light = channels["RGB"[k % 3]][k // 3]
            encoded = 12.92 * light if light <= 0.0031308 else 1.055 * light ** (1 / 2.4) - 0.055
            self.assertLess(abs(255 * encoded - level), 0.51)

    def test_angle_and_direction_are_those_of_the_unit_circle(self):
        """For c = 0, z_n is z^(2^n), and the way out is z itself, with y downwards."""
        channels = self.exr("--fractal", "julia", "--c", 0, "--radius", 2, "--size", "20x20")[1]
        outside = [k for k in range(400) if channels["N"][k] != 2**32 - 1]
        self.assertGreater(len(outside), 300)
        for k in outside:
            z = complex(k % 20 - 9.5, 9.5 - k // 20) / 5
            end = z ** 2 ** (channels["N"][k] - 1024)
            self.assertLess(abs(cmath.exp(2j * math.pi * channels["T"][k]) - end / abs(end)), 2e-3)
            way = complex(channels["DEX"][k], -channels["DEY"][k])
            self.assertLess(abs(way / 5 - z * math.log(abs(z))), 1e-3)

    def test_newton_has_its_roots(self):
        channels = self.exr("newton", *VIEW)[1]
        self.assertEqual(set(channels), {"R", "G", "B", "N", "NF", "Root"})
        self.assertEqual(channels["Root"], [max(root, -1) % 2**32 for root in self.field("root", "newton", *VIEW)])

    def test_a_frame_is_the_still_of_its_moment(self):
        film = ("--fractal", "julia", "--path", "circle", "--duration", 2, *VIEW)
        self.fatou("animate", *film, "--frames", 2, "-o", "frames/%d.exr")
        self.assertEqual(read_exr(self.folder / "frames" / "1.exr")[1], self.exr(*film, "--time", 1)[1])

    def test_what_does_not_apply_is_refused(self):
        self.refused("render", "--depth", 16, "-o", "a.exr", saying="--depth")
        self.refused("render", "-o", "missing/a.exr", saying="missing")
        self.refused("animate", "--zoom-to", 0.01, "--fast", "-o", "f/%d.exr", saying="--fast")
        self.refused("animate", "--zoom-to", 0.01, "--resume", "-o", "f/%d.exr", saying="PNG frames")


if __name__ == "__main__":
    unittest.main()
