"""The JVM and the Orekit data context: the user's if they exist, else our own."""

import functools
import gc
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import jpype
import orekit_jpype

from ..base.errors import DataError, OrekitDorisError, warn
from ..base.files import PathLike
from . import data_sources, launch
from .data_sources import DataSource

F = TypeVar("F", bound=Callable[..., Any])

VECTOR = "org.hipparchus.geometry.euclidean.threed.Vector3D"
ROTATION = "org.hipparchus.geometry.euclidean.threed.Rotation"

_lock = threading.RLock()
_source: DataSource | None = None
_own_jvm = _forked = False
_FULL_HEAP = 160 << 20
"""Bytes up to which Java's heap is left alone."""
_caches: list[Any] = []


def start(data: PathLike | None = None) -> None:
    """Start the JVM and load the Orekit data, unless that has been done.

    This happens by itself when it is first needed. Call it before you import Java classes, or to
    choose the data.

    Parameters
    ----------
    data : path, optional
        A folder or a zip of Orekit data. By default the first of: ``OREKIT_DATA``, ``orekit-data``
        in the working directory, the ``orekitdata`` package, and the data that are installed with
        this package.

    Raises
    ------
    OrekitDorisError
        If the JVM cannot be started, or the data cannot be loaded.
    """
    _refuse_fork()
    if _source is None:
        start_with(None if _has_data() else data_sources.choose(data))
    if data is not None and not data_source().holds(data):
        warn(f"{data} is not loaded: Orekit already has its data, {data_source().description}")


def start_with(source: DataSource | None) -> None:
    global _source, _own_jvm
    _refuse_fork()
    with _lock:
        if _source is not None:
            return
        if not jpype.isJVMStarted():
            launch.start_jvm()
            _own_jvm = True
        orekit_jpype.initVM()
        if source is None or _has_data():
            source = DataSource("the data context that was set up before", _crawled_layers())
        else:
            _load(source)
        _source = source


def is_running() -> bool:
    return bool(jpype.isJVMStarted())


def data_source() -> DataSource:
    """The data in use; before the start, those that it would load. Starts no JVM."""
    if _source is None and _has_data():
        start()
    return _source or data_sources.choose()


def downloads_folder() -> Path:
    """Where the files of ``data update`` are looked for."""
    return (_source and _source.home) or data_sources.home_folder()


def jvm_cache(function: F) -> F:
    """`functools.cache` for what holds Java objects: a forked child must not get at them."""
    _caches.append(cached := functools.cache(function))
    return cast(F, cached)


@jvm_cache
def java(name: str) -> Any:
    """A Java class; a name that starts with a dot is inside ``org.orekit``."""
    start()
    return jpype.JClass("org.orekit" + name if name.startswith(".") else name)


def java_list(items: Any) -> Any:
    return java("java.util.List").of(java("java.lang.Object")[:](list(items)))


@contextmanager
def orekit_errors(doing: str, kind: type[OrekitDorisError] = DataError) -> Iterator[None]:
    """Gives Java's exceptions as ours, in one line."""
    try:
        yield
    except jpype.JException as error:
        cause = " ".join(str(error.getMessage() or error).split())
        raise kind(f"{doing}: {cause}") from None


@contextmanager
def collector_at_rest() -> Iterator[None]:
    """JPype answers each of Java's collections with a full one in Python: a seventh of the time."""
    frozen_before = gc.get_freeze_count()
    gc.freeze()
    try:
        yield
    finally:
        if not frozen_before:
            gc.unfreeze()


def collect_garbage() -> None:
    """A full collection, if the JVM is ours and its heap has grown.

    Left alone, its collector would first let the heap grow to a quarter of the machine's memory.
    """
    runtime = java("java.lang.Runtime").getRuntime()
    if _own_jvm and runtime.totalMemory() - runtime.freeMemory() > _FULL_HEAP:
        server = java("java.lang.management.ManagementFactory").getPlatformMBeanServer()
        commands = java("javax.management.ObjectName")("com.sun.management:type=DiagnosticCommand")
        server.invoke(commands, "gcRun", None, None)  # unlike System.gc(), it is never disabled


def _refuse_fork() -> None:
    if _forked or (_source is None and jpype.isJVMStarted() and launch.has_lost_its_threads()):
        raise OrekitDorisError(
            "this process was forked after the JVM started, and a JVM does not survive a fork; "
            'start workers with multiprocessing.get_context("spawn")'
        )


def _after_fork() -> None:
    global _forked
    if jpype.isJVMStarted():
        _forked = True
        for cached in _caches:
            cached.cache_clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def _manager() -> Any:
    """The default context's manager of data providers; None if the context loads no files."""
    try:
        context = jpype.JClass("org.orekit.data.DataContext").getDefault()
    except TypeError:
        raise DataError("the running JVM lacks Orekit; start it with orekit_jpype.initVM") from None
    return getattr(context, "getDataProvidersManager", lambda: None)()


def _data_property() -> str:
    return str(jpype.JClass("java.lang.System").getProperty("orekit.data.path") or "")


def _has_data() -> bool:
    if not jpype.isJVMStarted():
        return False
    _refuse_fork()
    manager = _manager()
    return manager is None or bool(_data_property()) or not manager.getProviders().isEmpty()


def _load(source: DataSource) -> None:
    """Orekit takes each kind of data from the first provider that has any, so a layer is one."""
    file, crawlers = jpype.JClass("java.io.File"), "org.orekit.data."
    for layer in source.layers:
        kind = "DirectoryCrawler" if layer[0].is_dir() else "FilesListCrawler"
        _manager().addProvider(jpype.JClass(crawlers + kind)(*(file(str(p)) for p in layer)))


def _crawled_layers() -> tuple[tuple[Path, ...], ...]:
    """What the user's context reads, for worker processes to read too; empty if not known."""
    if (manager := _manager()) is None:
        return ()
    if manager.getProviders().isEmpty():  # Orekit turns to the property when it first needs data
        return tuple((Path(p).resolve(),) for p in _data_property().split(os.pathsep) if p)
    try:
        return tuple(map(_crawled, manager.getProviders()))
    except (KeyError, AttributeError, jpype.JException):
        return ()


def _crawled(provider: Any) -> tuple[Path, ...]:
    if (kind := str(provider.getClass().getSimpleName())) == "FilesListCrawler":
        files = list(provider.getInputs())
    else:  # Orekit has no getters for these
        name = {"DirectoryCrawler": "root", "ZipJarCrawler": "file"}[kind]
        field = provider.getClass().getDeclaredField(name)
        field.setAccessible(True)
        files = [field.get(provider)]
    return tuple(Path(str(file.getAbsolutePath())) for file in files)
