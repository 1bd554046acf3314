"""Finding an OpenGL 3.3 core context, and taking turns between several."""

import ctypes
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Self

from renderer.errors import GraphicsError

_PLATFORM_DEVICE = 0x313F
_PLATFORM_SURFACELESS = 0x31DD
_ADVICE = {
    "linux": "Install Mesa: `apt-get install libegl1 libgl1 libgl1-mesa-dri` on Debian and Ubuntu, "
    "or `dnf install mesa-libEGL mesa-libGL mesa-dri-drivers` on Fedora.",
    "win32": "Update the graphics driver, or put Mesa's opengl32.dll beside python.exe.",
    "darwin": "Run from a logged-in desktop session.",
}
_MAKING_OFFSCREEN = threading.Lock()

_SOFTWARE = ("llvmpipe", "softpipe", "swiftshader", "software", "basic render")


@dataclass(frozen=True)
class Driver:
    route: str
    version: str
    renderer: str

    @property
    def is_software(self) -> bool:
        return any(name in self.renderer.lower() for name in _SOFTWARE)


class Context:
    """A context that is current inside `with`. Entries nest, and threads take turns."""

    _lock: ClassVar = threading.RLock()
    _entered: ClassVar[list["Context"]] = []

    def __init__(self, route: str, bind: Callable[[], Any], release: Callable[[], Any]) -> None:
        self.route = route
        self._bind = bind
        self._release = release

    def __enter__(self) -> Self:
        self._lock.acquire()
        try:
            self._switch(self._entered[-1] if self._entered else None, self)
        except BaseException:
            self._lock.release()  # Or every other thread would wait for ever.
            raise
        self._entered.append(self)
        return self

    def __exit__(self, *_: object) -> None:
        self._entered.pop()
        try:
            self._switch(self, self._entered[-1] if self._entered else None)
        finally:
            self._lock.release()

    def driver(self) -> Driver:
        from OpenGL import GL

        with self:
            names = (GL.glGetString(name).decode() for name in (GL.GL_VERSION, GL.GL_RENDERER))
            return Driver(self.route, *names)

    @staticmethod
    def _switch(old: "Context | None", new: "Context | None") -> None:
        # EGL and GLX each refuse to bind while the other holds the thread.
        if old is not new:
            if old:
                old._release()
            if new:
                new._bind()


def has_display() -> bool:
    """Whether a window could be shown."""
    return sys.platform in ("win32", "darwin") or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY")
    )


def missing_graphics(found: list[str]) -> GraphicsError:
    advice = _ADVICE.get(sys.platform, _ADVICE["linux"])
    return GraphicsError(f"OpenGL 3.3 is not available ({'; '.join(found)}). {advice}")


def offscreen_context() -> Context:
    """The one offscreen context of the process; drivers leak when they are made repeatedly."""
    with _MAKING_OFFSCREEN:
        return _offscreen_context()


@cache
def _offscreen_context() -> Context:
    if _is_wrong_thread():
        raise GraphicsError(
            "On macOS and Windows the first picture must be drawn on the main thread. "
            "Call render() on any plot there, and after that any thread can save."
        )
    found = []
    routes = [] if sys.platform in ("win32", "darwin") else [("EGL", _egl_context)]
    for name, make in [*routes, ("hidden window", _hidden_window_context)]:
        try:
            return make()
        except Exception as error:  # A missing library surfaces as almost any type.
            plain = isinstance(error, GraphicsError)
            found.append(f"{name}: {error if plain else 'its library could not be loaded'}")
    raise missing_graphics(found)


def start_glfw() -> Any:
    """The glfw module, started, and set to make 3.3 core contexts."""
    if not has_display():
        raise GraphicsError("there is no display")
    if _is_wrong_thread():
        raise GraphicsError("macOS and Windows keep windows on the main thread")
    try:
        glfw = _import_glfw()
    except (ImportError, OSError) as error:
        raise GraphicsError(f"glfw could not be loaded: {error}") from None
    glfw.ERROR_REPORTING = "ignore"
    if not glfw.init():
        raise GraphicsError(f"the display could not be opened: {glfw_problem()}")
    glfw.default_window_hints()
    glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
    glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 3)
    glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
    glfw.window_hint(glfw.OPENGL_FORWARD_COMPAT, True)
    return glfw


def _is_wrong_thread() -> bool:
    """macOS aborts if glfw starts off the main thread. Windows ends a window with its thread."""
    is_main = threading.current_thread() is threading.main_thread()
    return sys.platform in ("win32", "darwin") and not is_main


def _import_glfw() -> Any:
    if sys.platform in ("win32", "darwin"):
        # It ships a glfw, and points the glfw package at that. Linux shares whichever came first.
        with suppress(Exception):  # The console is optional, and reports its own absence.
            import imgui_bundle  # noqa: F401
    # The Linux package has one library for X11 and one for Wayland. It goes by XDG_SESSION_TYPE,
    # which is wrong after `ssh -X`, in a container, or for a compositor started from a terminal.
    x11, wayland = (bool(os.environ.get(name)) for name in ("DISPLAY", "WAYLAND_DISPLAY"))
    choosing = x11 != wayland and "PYGLFW_LIBRARY_VARIANT" not in os.environ
    if choosing:
        os.environ["PYGLFW_LIBRARY_VARIANT"] = "x11" if x11 else "wayland"
    try:
        import glfw
    finally:
        if choosing:
            del os.environ["PYGLFW_LIBRARY_VARIANT"]
    return glfw


def glfw_platform() -> str:
    """What a started glfw talks to: "X11", "Wayland", "Cocoa" or "Win32"."""
    import glfw

    if not hasattr(glfw, "get_platform"):  # Before 3.4 a library has one, named after its version.
        return glfw.get_version_string().decode().split()[1]
    names = ("X11", "Wayland", "Cocoa", "Win32")
    by_code = {getattr(glfw, f"PLATFORM_{name.upper()}"): name for name in names}
    return by_code.get(glfw.get_platform(), "no platform")


def glfw_problem() -> str:
    import glfw

    return (glfw.get_error()[1] or b"no reason given").decode(errors="replace")


def glfw_context(route: str, window: Any) -> Context:
    import glfw

    return Context(
        route, lambda: glfw.make_context_current(window), lambda: glfw.make_context_current(None)
    )


def _hidden_window_context() -> Context:
    glfw = start_glfw()
    glfw.window_hint(glfw.VISIBLE, False)
    window = glfw.create_window(16, 16, "dotstack", None, None)
    if not window:
        raise GraphicsError(glfw_problem())
    return glfw_context("a hidden window", window)


def _egl_context() -> Context:
    from OpenGL import EGL

    problem = "no driver was found"
    for display in _egl_displays():
        try:
            EGL.eglInitialize(display, None, None)
        except EGL.EGLError:
            continue
        try:
            return _egl_context_on(display, (3, 3))
        except EGL.EGLError:
            problem = _best_on_offer(display)
    raise GraphicsError(problem)


def _egl_displays() -> Iterator[Any]:
    """Real devices first, then whatever Mesa can do with no surface."""
    from OpenGL import EGL
    from OpenGL.EGL.EXT import device_enumeration, device_query, platform_base

    offered = EGL.eglQueryString(EGL.EGL_NO_DISPLAY, EGL.EGL_EXTENSIONS) or b""
    if b"EGL_EXT_platform_device" in offered:
        devices, count = (EGL.EGLDeviceEXT * 16)(), EGL.EGLint()
        device_enumeration.eglQueryDevicesEXT(16, devices, ctypes.byref(count))
        for device in devices[: count.value]:
            traits = device_query.eglQueryDeviceStringEXT(device, EGL.EGL_EXTENSIONS) or b""
            if b"software" not in traits:
                yield platform_base.eglGetPlatformDisplayEXT(_PLATFORM_DEVICE, device, None)
    if b"EGL_MESA_platform_surfaceless" in offered:
        yield platform_base.eglGetPlatformDisplayEXT(_PLATFORM_SURFACELESS, None, None)


def _egl_context_on(display: Any, core_version: tuple[int, int] | None) -> Context:
    from OpenGL import EGL

    def attributes(*values: int) -> Any:
        return (EGL.EGLint * (len(values) + 1))(*values, EGL.EGL_NONE)

    config, count = EGL.EGLConfig(), EGL.EGLint()
    wanted = attributes(
        EGL.EGL_SURFACE_TYPE, EGL.EGL_PBUFFER_BIT, EGL.EGL_RENDERABLE_TYPE, EGL.EGL_OPENGL_BIT
    )
    EGL.eglChooseConfig(display, wanted, ctypes.byref(config), 1, ctypes.byref(count))
    EGL.eglBindAPI(EGL.EGL_OPENGL_API)
    profile = attributes()
    if core_version:
        profile = attributes(
            *(EGL.EGL_CONTEXT_MAJOR_VERSION, core_version[0]),
            *(EGL.EGL_CONTEXT_MINOR_VERSION, core_version[1]),
            *(EGL.EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL.EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT),
        )
    handle = EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, profile)

    def make_current(context: Any) -> None:
        EGL.eglBindAPI(EGL.EGL_OPENGL_API)  # The choice of API belongs to the thread.
        EGL.eglMakeCurrent(display, EGL.EGL_NO_SURFACE, EGL.EGL_NO_SURFACE, context)

    return Context("EGL", lambda: make_current(handle), lambda: make_current(EGL.EGL_NO_CONTEXT))


def _best_on_offer(display: Any) -> str:
    from OpenGL import EGL

    try:
        driver = _egl_context_on(display, None).driver()
    except EGL.EGLError:
        return "the driver has no desktop OpenGL"
    return f"{driver.renderer} offers only OpenGL {driver.version}"
