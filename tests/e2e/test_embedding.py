"""The library within another project, fetched by git, and from Python."""
import os
import shutil
import subprocess
import unittest

from support import BUILD, ROOT, ProgramTest, read_picture

EXAMPLE = ROOT / "examples" / "library"

PARENT = """
cmake_minimum_required(VERSION 3.18)
project(parent C)
include(FetchContent)
FetchContent_Declare(fatou GIT_REPOSITORY ${URL} GIT_TAG main)
FetchContent_MakeAvailable(fatou)
add_executable(example ${EXAMPLE})
target_link_libraries(example PRIVATE fatou::fatou)
"""


class Embedding(ProgramTest):
    def run_tool(self, *words, **env):
        done = subprocess.run(list(map(str, words)), cwd=self.folder, capture_output=True, text=True,
                              env={**os.environ, **env})
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def test_fetch_content_builds_only_the_library(self):
        source = self.folder / "source"
        for name in "cmake", "include", "shaders", "src", "third_party":
            shutil.copytree(ROOT / name, source / name)
        shutil.copy(ROOT / "CMakeLists.txt", source)
        git = "git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"
        for words in ("init", "-b", "main"), ("add", "."), ("commit", "-m", "All"):
            self.run_tool(*git, *words)
        (self.folder / "CMakeLists.txt").write_text(PARENT)
        self.run_tool("cmake", "-S", ".", "-B", "out", "-G", "Ninja", f"-DURL={source.as_uri()}",
                      f"-DEXAMPLE={EXAMPLE / 'example.c'}")
        cache = (self.folder / "out/CMakeCache.txt").read_text()
        self.assertIn("CMAKE_BUILD_TYPE:STRING=\n", cache)
        for word in "glfw", "imgui", "cmocka", "CMAKE_CXX_COMPILER":
            self.assertNotIn(word, cache)
        self.run_tool("cmake", "--build", "out")
        self.run_tool("out/example")
        self.fatou("render", "julia", "--size", "640x360", "-o", "want.png")
        self.assertEqual(read_picture(self.folder / "julia.png"), read_picture(self.folder / "want.png"))

    def test_python_measures_the_area_of_the_set(self):
        self.assertRegex(self.run_tool(EXAMPLE / "field.py", LD_LIBRARY_PATH=str(BUILD)), r"about 1\.51\n")


if __name__ == "__main__":
    unittest.main()
