"""The installed program and library, and the Debian package, away from the source."""
import os
import subprocess
import unittest

from support import BUILD, ROOT, SANITIZED, ProgramTest, read_picture

EXAMPLE = ROOT / "examples" / "library"
FLAGS = ["-fsanitize=address,undefined"] if SANITIZED else []


class Install(ProgramTest):
    def run_tool(self, *words, **env):
        done = subprocess.run(list(map(str, words)), cwd=self.folder, capture_output=True, text=True,
                              env={**os.environ, **env})
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def check_tree(self, prefix):
        """The program draws on both fast back ends, and the example draws the same picture."""
        for backend in ("gpu", "cpu"):
            self.run_tool(prefix / "bin" / "fatou", "render", "julia", "--size", "640x360", "--backend", backend,
                          "-o", "want.png")
        want = read_picture(self.folder / "want.png")
        library = next(prefix.rglob("libfatou.so")).parent

        self.run_tool("cmake", "-S", EXAMPLE, "-B", "example", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}",
                      f"-DCMAKE_C_FLAGS={' '.join(FLAGS)}")
        self.run_tool("cmake", "--build", "example")
        found = self.run_tool("pkg-config", "--cflags", "--libs", "fatou", PKG_CONFIG_PATH=str(library / "pkgconfig"))
        self.run_tool("cc", "-std=c11", "-Wall", "-Werror", *FLAGS, EXAMPLE / "example.c", *found.split(), "-o", "plain")
        for program in ("example/example", "./plain"):
            self.run_tool(program, LD_LIBRARY_PATH=str(library))
            self.assertEqual(read_picture(self.folder / "julia.png"), want)
            (self.folder / "julia.png").unlink()

        exported = self.run_tool("nm", "-D", "--defined-only", library / "libfatou.so").split()[2::3]
        self.assertEqual([name for name in exported if not name.startswith("fatou_")], [])
        for pattern in ("fatou.1*", "*fatou.desktop", "fatou.fish", "_fatou"):
            self.assertTrue(list(prefix.rglob(pattern)), pattern)

    def test_cmake_install(self):
        self.run_tool("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        self.check_tree((self.folder / "first").rename(self.folder / "moved"))

    def test_debian_package(self):
        self.run_tool("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        package = next(self.folder.glob("fatou_*.deb"))
        self.assertIn("libmpfr", self.run_tool("dpkg-deb", "--field", package, "Depends"))
        self.run_tool("dpkg-deb", "--extract", package, "root")
        self.check_tree(self.folder / "root" / "usr")
        for name in "man/man1/fatou.1.gz", "doc/fatou/copyright", "doc/fatou/changelog.gz":
            self.assertTrue((self.folder / "root/usr/share" / name).is_file(), name)


if __name__ == "__main__":
    unittest.main()
