"""`fatou compare --all`, on a sound driver and on broken ones."""
import json
import unittest

from support import ROOT, ProgramTest

# The benchmark's yardstick draws no picture.
SHADERS = {path.name for path in (ROOT / "shaders").glob("*.comp")} - {"naive.comp"}


class CompareAll(ProgramTest):
    def broken(self, names):
        for name in names:
            (self.folder / name).write_text("#version 430\n#error\n")
        return {"FATOU_SHADER_DIR": str(self.folder)}

    def test_a_sound_driver_gets_a_short_report(self):
        lines = self.fatou("compare", "--all").stdout.splitlines()
        self.assertIn(self.report("info")["gpu"]["device"], lines[1])
        self.assertRegex(lines[2], r"OpenGL 4\.\d")
        self.assertLess(len(lines), 60)
        self.assertEqual({line.split()[0] for line in lines if line.endswith(" ok")}, SHADERS)

    def test_every_iterating_shader_is_really_run(self):
        iterating = SHADERS - {"color.comp"}
        report = json.loads(self.fatou("compare", "--all", "--json", status=1, env=self.broken(iterating)).stdout)
        self.assertFalse(report["agree"])
        rows = [row for row in report["shaders"] if row["shader"] != "color.comp"]
        for row in rows:
            self.assertIn("cannot compile " + row["shader"], row["error"])
        self.assertEqual({row["shader"] for row in rows}, iterating)

    def test_emulated_doubles_are_left_out(self):
        env = self.broken(SHADERS) | {"force_gl_renderer": "Mesa Intel(R) Iris(R) Xe Graphics (TGL GT2)"}
        report = self.fatou("compare", "--all", status=1, env=env).stdout
        rows = [line for line in report.splitlines() if ".comp " in line]
        for row in rows:
            self.assertEqual(row.endswith("left out"), row.split()[1] in ("f64", "deep", "wide"), row)
        self.assertIn("in doubles are left out", report)

    def test_wrong_marks_are_noticed_without_doubles(self):
        text = (ROOT / "shaders" / "points.comp").read_text()
        self.assertIn("+ i], count)", text)
        (self.folder / "points.comp").write_text(text.replace("+ i], count)", "+ i], count + 1)"))
        self.fatou("compare", "sierpinski", "--size", "61x41", "--precision", "floats", status=1,
                   env={"FATOU_SHADER_DIR": str(self.folder)})

    def test_it_takes_no_scene(self):
        for arguments in (["seahorse"], ["--radius", "1"], ["--backend", "cpu"]):
            self.assertIn("--all", self.fatou("compare", "--all", *arguments, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
