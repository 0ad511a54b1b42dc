"""Getting the kernel ready: it is compiled once for each install, and loaded from disk after."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache

import numpy as np
from numba.core import event

from solvers.refine.kernel import state
from solvers.refine.kernel.anneal import anneal
from solvers.stopping import StopCheck, never

POLL_S = 0.05
_compiling = threading.Event()


def warm_up(on_compile: Callable[[], None] = lambda: None, stop: StopCheck = never) -> bool:
    """False if stopped first. The compiler cannot be interrupted, so it goes on unwatched."""
    loading, told = _load(), False
    while not loading.done() and not stop():
        if _compiling.is_set() and not told:
            on_compile()
            told = True
        wait([loading], POLL_S)
    return loading.done() and loading.result()


class _Watcher(event.Listener):
    def on_start(self, event: object) -> None:
        _compiling.set()

    def on_end(self, event: object) -> None:
        pass


@cache
def _load() -> Future[bool]:
    loading: Future[bool] = Future()

    def call_on_nothing() -> None:
        arrays = [np.zeros(0, state.NODE), np.zeros(0, state.TOUR)]
        arrays += [np.zeros(1, state.RULES), np.zeros(1, state.MOVE)]
        arrays += [np.zeros((0, 0, 2)), np.zeros((0, 4)), np.zeros(0, np.int32)]
        try:
            with event.install_listener("numba:compile", _Watcher()):
                anneal(state.Search(*arrays), 0, 0, 0.0)
            loading.set_result(True)
        except Exception as error:
            loading.set_exception(error)

    threading.Thread(target=call_on_nothing, daemon=True).start()
    return loading
