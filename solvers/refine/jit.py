"""Compiling the kernel: numba does that once for each install, and later loads it from disk."""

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
_compile_events = event.RecordingListener()


def warm_up(on_compile: Callable[[], None] = lambda: None, stop: StopCheck = never) -> bool:
    """Compile or load the kernel, and say whether it was ready before `stop` was true.

    `on_compile` is called if it has to be compiled. The compiler cannot be interrupted, so after a
    stop it goes on in the background.
    """
    loading, told = _load(), False
    while not loading.done() and not stop():
        if _compile_events.buffer and not told:
            on_compile()
            told = True
        wait([loading], POLL_S)
    return loading.done() and loading.result()


@cache
def _load() -> Future[bool]:
    """Start compiling or loading the kernel on a thread, once in each process."""
    loading: Future[bool] = Future()

    def call_on_nothing() -> None:
        arrays = [np.zeros(0, state.NODE), np.zeros(0, state.TOUR)]
        arrays += [np.zeros(1, state.RULES), np.zeros(1, state.MOVE)]
        arrays += [np.zeros((0, 0, 2)), np.zeros((0, 4)), np.zeros(0, np.int32)]
        try:
            with event.install_listener("numba:compile", _compile_events):
                anneal(state.KernelState(*arrays), 0, 0, 0.0)
            loading.set_result(True)
        except Exception as error:
            loading.set_exception(error)

    threading.Thread(target=call_on_nothing, daemon=True).start()
    return loading
