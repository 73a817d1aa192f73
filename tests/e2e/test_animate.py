"""fatou animate: what its frames show, and the files that it writes."""
import json
import os
import resource
import subprocess
import unittest

from support import FATOU, ProgramTest, read_picture

SMALL = ["--size", "45x27"]
FRAME_BYTES = 45 * 27 * 3
LOOP = ["--fractal", "julia", "--path", "circle -0.8+0.156i 0.05", "--iterations", "100", "--duration", "1"]


class Frames(ProgramTest):
    def frames(self, *words):
        raw = self.fatou("animate", *words, *SMALL, "-o", "-", text=False).stdout
        self.assertEqual(len(raw) % FRAME_BYTES, 0)
        return [raw[at:at + FRAME_BYTES] for at in range(0, len(raw), FRAME_BYTES)]

    def still(self, *words):
        self.fatou("render", *words, *SMALL, "-o", "still.ppm")
        return read_picture(self.folder / "still.ppm")[2]

    def assert_frames_are_stills(self, scene, times):
        frames = self.frames(*scene, "--frames", len(times))
        self.assertEqual(len(set(frames)), len(times))
        for frame, time in zip(frames, times):
            self.assertEqual(frame, self.still(*scene, "--time", time), f"at {time} s")

    def test_a_loop_stops_one_frame_short(self):
        self.assert_frames_are_stills(LOOP, [0, 0.2, 0.4, 0.6, 0.8])
        self.assertEqual(self.still(*LOOP, "--time", 1), self.still(*LOOP))

    def test_each_kind_of_motion(self):
        for scene, times in [
            (["--cycle", 1, "--samples", 4, "--relief", 0.5], [0, 1, 2]),
            (["--fractal", "newton", "--path", "line 1 0.8+0.3i"], [0, 1.5, 3]),
            (["--fractal", "newton", "--function", "z^3-c", "--path", "circle 0 1"], [0, 1, 2]),
            (["--fractal", "julia", "--method", "inverse", "--path", "cardioid"], [0, 1, 2]),
            (["--zoom-to", 0.01, "--zoom-center", "-0.16+1.03i", "--repeat", "ping-pong"], [0, 1.5]),
            (["--zoom-to", "1e-60", "--zoom-center", "i"], [0, 1, 2, 3]),
            (["--keyframes", "1: center=i radius=1e-20; 3: rotate=90"], [0, 0.75, 1.5, 2.25, 3]),
        ]:
            with self.subTest(scene):
                self.assert_frames_are_stills([*scene, "--duration", 3], times)

    def test_the_gpu_draws_the_same_frames(self):
        for scene in LOOP, ["--cycle", 1], ["--zoom-to", 0.3, "--fast"], ["--keyframes", "1: rotate=30", "--fast"]:
            self.assertEqual(self.frames(*scene, "--frames", 4, "--backend", "gpu"),
                             self.frames(*scene, "--frames", 4, "--backend", "cpu"))

    def test_a_film_ends_on_the_scene_that_it_names(self):
        self.fatou("render", "--center", "-0.16+1.03i", "--radius", 0.02, "-o", "the end.fatou")
        for motion in ["--zoom-to", "the end.fatou"], ["--keyframes", "1: rotate=9; 2: the end.fatou"]:
            frames = self.frames(*motion, "--frames", 3)
            self.assertEqual([frames[0], frames[-1]], [self.still(), self.still("the end.fatou")])

    def test_the_last_keyframe_sets_the_duration(self):
        self.assertEqual(len(self.frames("--keyframes", "0.5: rotate=90", "--fps", 10)), 5)

    def test_a_frame_carries_its_scene_and_time(self):
        frames = self.frames(*LOOP, "--frames", 3)
        self.fatou("animate", *LOOP, *SMALL, "--frames", 3, "-o", "new/folder/%05d.png")
        self.assertEqual(sorted(os.listdir(self.folder / "new/folder")), ["00000.png", "00001.png", "00002.png"])
        self.assertEqual(read_picture(self.folder / "new/folder/00002.png")[2], frames[2])
        self.assertEqual(self.still("new/folder/00002.png"), frames[2])


class Videos(ProgramTest):
    def probe(self, name):
        done = subprocess.run(["ffprobe", "-v", "error", "-count_frames", "-show_streams", "-of", "json",
                               f"file:{self.folder / name}"], capture_output=True, check=True)
        return json.loads(done.stdout)["streams"][0]

    def test_count_size_rate_and_colors(self):
        for name, width, height, fps in [("a.mp4", 64, 36, 12), ("odd.mp4", 45, 27, 10), ("odd.webm", 45, 27, 10),
                                         ("odd.gif", 45, 27, 10)]:
            with self.subTest(name):
                self.fatou("animate", *LOOP, "--size", f"{width}x{height}", "--fps", fps, "-o", name)
                got = self.probe(name)
                self.assertEqual([got["width"], got["height"], got["nb_read_frames"], got["r_frame_rate"]],
                                 [width, height, str(fps), f"{fps}/1"])
                if not name.endswith(".gif"):
                    self.assertEqual([got[f"color_{key}"] for key in ("space", "primaries", "transfer", "range")],
                                     ["bt709", "bt709", "iec61966-2-1", "tv"])

    def test_the_tags_tell_the_truth(self):
        """By the wrong matrix this green would come back 20 or more levels off."""
        for name in "a.mp4", "a.webm", "a.gif":
            self.fatou("animate", "--center", 0, "--radius", 0.01, "--inside", "20d040", "--cycle", 1,
                       "--frames", 1, "--size", "32x32", "-o", name)
            for got, want in zip(read_picture(self.folder / name)[2], b"\x20\xd0\x40"):
                self.assertAlmostEqual(got, want, delta=3, msg=name)

    def test_names_stay_names(self):
        names = ["-y 'a' \"b\" $(c);.mp4", "100% %05d.gif", "pipe:1.webm"]
        for name in names:
            self.fatou("animate", *LOOP, *SMALL, "--frames", 2, "-o", name)
            self.assertEqual(self.probe(name)["nb_read_frames"], "2")
        self.fatou("animate", *LOOP, *SMALL, "--frames", 1, "-o", "-50%d 'x'/%s%n%03d%.png")
        self.assertEqual(sorted(os.listdir(self.folder)), sorted([*names, "-50%d 'x'"]))
        self.assertEqual(os.listdir(self.folder / "-50%d 'x'"), ["%s%n000%.png"])

    def assert_fails_harmlessly(self, *words, saying, **more):
        (self.folder / "a.mp4").write_text("old")
        before = set(self.folder.iterdir())
        self.assertIn(saying, self.fatou("animate", *LOOP, *words, "-o", "a.mp4", status=1, **more).stderr)
        self.assertEqual((self.folder / "a.mp4").read_text(), "old")
        self.assertEqual(set(self.folder.iterdir()), before)

    def test_ffmpeg_is_absent(self):
        for more in [], ["--resume"]:
            self.assert_fails_harmlessly(*more, saying="ffmpeg program", env={"PATH": str(self.folder)})

    def test_ffmpeg_fails(self):
        mock = self.folder / "ffmpeg"
        for script, saying in [("echo no encoder >&2; exit 3", "status 3: no encoder"),
                               ("exit 0", "stopped before"), ("kill -9 $$", "signal 9")]:
            mock.write_text(f"#!/bin/sh\n{script}\n")
            mock.chmod(0o755)
            self.assert_fails_harmlessly("--size", "320x180", saying=saying, env={"PATH": str(self.folder)})

    def test_the_disk_fills(self):
        self.assert_fails_harmlessly("--size", "64x36", saying="File too large",
                                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))

    def test_a_reader_that_leaves_ends_the_run(self):
        with subprocess.Popen([FATOU, "animate", *LOOP, *SMALL, "--fps", "1000", "--duration", "1000", "-o", "-"],
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
            run.stdout.read(10)
            run.stdout.close()
            self.assertEqual(run.wait(60), 1)

    def test_bad_input(self):
        for words, saying in [
            (["-o", "a.mp4"], "nothing moves"),
            (["--cycle", 1], "-o"),
            (["--cycle", 1, "-o", "a.png"], "%05d"),
            (["--cycle", 1, "-o", "a.avi"], "a.avi"),
            (["--cycle", 1, "-o", "none/a.mp4"], "none/a.mp4"),
            (["--cycle", 1, "--fps", 0, "-o", "a.mp4"], "fps"),
            (["--cycle", 1, "--fps", 60, "-o", "a.gif"], "50"),
            (["--cycle", 1, "--frames", 0, "-o", "a.mp4"], "frames"),
            (["--cycle", 1, "--duration", "1e6", "-o", "f/%d.png"], "30000000"),
            (["--cycle", 1, "--frames", 9, "--fps", 2, "--duration", 3, "-o", "a.mp4"], "two of the three"),
            (["--cycle", 1, "--size", "20000x2", "-o", "a.mp4"], "20000x2"),
            (["--cycle", 1, "--fast", "-o", "f/%d.png"], "--zoom-to"),
            (["--zoom-to", 0.1, "--zoom-center", 9000, "--fast", "-o", "a.mp4"], "share no pixels"),
            (["--fractal", "julia", "--keyframes", "1: c=i", "--fast", "-o", "a.mp4"], "fractal itself"),
            ([*LOOP, "--zoom-to", 0.1, "--fast", "-o", "a.mp4"], "no path"),
            (["--cycle", 1, "--depth", 16, "-o", "a.mp4"], "numbered or raw frames"),
            (["--keyframes", "1: palette=none.map", "-o", "a.mp4"], "none.map"),
            (["--zoom-to", 0.1, "--keyframes", "1: rotate=9", "-o", "a.mp4"], "exclude"),
            (["--keyframes", "1: julia", "-o", "a.mp4"], "julia"),
            (["--function", "z^2.5+c", "--zoom-to", "1e-400", *SMALL, "-o", "f/%d.png"], "no deep zoom"),
            (["--cycle", 1, "--json", "-o", "-"], "standard output"),
        ]:
            with self.subTest(words):
                self.refused("animate", *words, saying=saying)

    def test_a_zoom_into_the_inside_gets_a_warning(self):
        zoom = ("animate", "--zoom-to", "1e-30", "--frames", 2, *SMALL, "-o", "f/%d.ppm")
        self.assertIn("--zoom-center", self.fatou(*zoom).stderr)
        self.assertEqual(self.fatou(*zoom, "--zoom-center", "i").stderr, "")


if __name__ == "__main__":
    unittest.main()
