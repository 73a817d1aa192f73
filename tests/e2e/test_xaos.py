"""An .xpf shows the same place in fatou as in XaoS itself."""
import os
import subprocess
import unittest

from support import FATOU, FIXTURES, ROOT, ProgramTest, read_npy, read_picture

WIDTH, HEIGHT = 160, 90
SIZE = f"{WIDTH}x{HEIGHT}"
POSITIONS = [
    "(formula 'mandel)(view -0.5 0.5 2 2)",
    "(formula 'mandel)(view -0.5 0.5 2 2)(angle 30)",
    "(formula 'mandel)(view -0.5 0.2 4 1)(angle -110)",
    "(formula 'mandel)(view -0.5 0.2 2 2)(perturbation 0.3 0.4)",
    "(formula 'mandel3)(view 0.2 0.3 2 2)(angle 50)",
    "(formula 'user)(usrform \"POWI(RABS(Z)+I*RABS(IM(Z));2)+C\")(view -0.4 -0.2 3 3)(angle 15)",
    (FIXTURES / "formats" / "rabbit.xpf").read_text(),
]

# Every other formula, plane, mode and kind of palette.
PICTURES = [f"(formula '{name})" for name in (
    "mandel4 mandel5 mandel6 mandel9 newton newton4 barnsley barnsley2 barnsley3 symbarn octo phoenix magnet magnet2 "
    "trice catseye mbar mlambda manowar spider beryl sier goldsier carpet koch hornflake circle7").split()] + [
    "(formula 'mandel)(plane 1)(view 1 0 5 5)(outcoloring 1)(incoloring 1)(palette 1 713934512 0)",
    "(formula 'mandel)(plane 2)(view -1 0 9 9)(outcoloring 2)(incoloring 2)(palette 2 1364804877 0)",
    "(formula 'mandel)(plane 3)(view 1 0 5 5)(outcoloring 3)(incoloring 3)(palette 3 9721874 7)",
    "(formula 'mandel)(plane 4)(outcoloring 4)(incoloring 4)(maxiter 20)",
    "(formula 'mandel)(plane 5)(outcoloring 5)(incoloring 5)(maxiter 20)",
    "(formula 'mandel)(plane 6)(outcoloring 6)(incoloring 6)(maxiter 20)",
    "(formula 'phoenix)(outcoloring 7)(incoloring 7)",
    "(formula 'newton)(julia #t)(outcoloring 8)(incoloring 8)",
    "(formula 'mandel3)(outcoloring 9)(incoloring 9)(maxiter 30)",
    "(formula 'magnet)(outcoloring 9)",
    "(formula 'user)(usrform \"POWD(Z;2.5)-0.2P^2+LOGN(5;C+3)/N+{0;0.5}C\")(view 0 0 3 3)",
]


def strays(mask, other):
    """Pixels of a mask with none of the other within a pixel: XaoS samples corners, not centers."""
    return sum(not any((x + dx, y + dy) in other for dx in (-1, 0, 1) for dy in (-1, 0, 1)) for x, y in mask)


class Xaos(ProgramTest):
    def their_inside(self):
        subprocess.run(["xaos", "-render", "a.xpf", "-basename", "xaos", "-size", SIZE], cwd=self.folder,
                       env={**os.environ, "QT_QPA_PLATFORM": "offscreen", "HOME": str(self.folder)},
                       capture_output=True, check=True, timeout=120)
        pixels = read_picture(self.folder / "xaos000000.png")[2]
        return [pixels[3 * i:3 * i + 3] == b"\0\0\0" for i in range(WIDTH * HEIGHT)]

    def our_inside(self, *words):
        self.fatou("render", "a.xpf", *words, "--size", SIZE, "--backend", "cpu", "-o", "a.npy")
        return [count < 0 for count in read_npy(self.folder / "a.npy")[1]]

    def mismatch(self, *masks):
        # XaoS writes a user's formula over the top of the picture.
        ours, theirs = ({(i % WIDTH, i // WIDTH) for i in range(20 * WIDTH, len(mask)) if mask[i]} for mask in masks)
        return (strays(ours, theirs) + strays(theirs, ours)) / (len(ours) + len(theirs))

    def test_inside_masks_agree(self):
        for position in POSITIONS:
            with self.subTest(position):
                (self.folder / "a.xpf").write_text("(initstate)(defaultpalette 0)\n" + position)
                theirs = self.their_inside()
                self.assertLess(self.mismatch(self.our_inside(), theirs), 0.02)
                self.assertGreater(self.mismatch(self.our_inside("--flip=false"), theirs), 0.06)

    def test_colors_agree(self):
        for number, picture in enumerate(PICTURES):
            (self.folder / f"{number}.xpf").write_text("(initstate)" + picture)
        done = subprocess.run([ROOT / "scripts" / "try-files", self.folder, "--peers"], capture_output=True, text=True,
                              env={**os.environ, "FATOU": FATOU}, check=True)
        self.assertIn(f"{len(PICTURES)} 100.0%  agrees", done.stdout)


if __name__ == "__main__":
    unittest.main()
