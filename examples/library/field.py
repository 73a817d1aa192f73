#!/usr/bin/python3
"""A field of libfatou as a NumPy array. Ctrl-C stops it at once."""
import ctypes
from concurrent.futures import ThreadPoolExecutor
from ctypes import c_char_p, c_size_t, c_void_p
from typing import Any

import numpy

lib = ctypes.CDLL("libfatou.so.0")
for maker in lib.fatou_scene_new, lib.fatou_renderer_new, lib.fatou_watch_new:
    maker.restype = c_void_p
lib.fatou_field_type.restype = c_char_p


def draw(name: bytes, options: dict[str, str], watch: c_void_p) -> Any:
    scene, renderer = c_void_p(lib.fatou_scene_new()), c_void_p(lib.fatou_renderer_new())
    error = ctypes.create_string_buffer(1024)
    try:
        for option, value in options.items():
            if lib.fatou_scene_set(scene, option.encode(), value.encode(), error):
                raise ValueError(error.value.decode())
        lib.fatou_renderer_watch(renderer, watch)
        array = numpy.empty((lib.fatou_scene_height(scene), lib.fatou_scene_width(scene)), lib.fatou_field_type(name))
        if lib.fatou_render_field(renderer, scene, name, None, c_void_p(array.ctypes.data), c_size_t(array.nbytes), error):
            raise RuntimeError(error.value.decode())
        return array
    finally:
        lib.fatou_renderer_free(renderer)
        lib.fatou_scene_free(scene)


def field(name: str, **options: str) -> Any:
    """Python hears of Ctrl-C only between calls, so another thread draws."""
    watch = c_void_p(lib.fatou_watch_new())
    with ThreadPoolExecutor(1) as worker:
        try:
            array = worker.submit(draw, name.encode(), options, watch).result()
        finally:
            lib.fatou_watch_cancel(watch)
            worker.shutdown()
            lib.fatou_watch_free(watch)
    return array


if __name__ == "__main__":
    counts = field("count", bounds="-2,0.5,-1.25,1.25", size="1000x1000", iterations="5000")
    print(f"The area of the Mandelbrot set is about {(counts < 0).mean() * 2.5**2:.2f}")
