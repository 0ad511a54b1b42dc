"""Actions that ask questions on the way, written top to bottom as coroutines."""

from collections.abc import Callable, Coroutine
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec

Arguments = ParamSpec("Arguments")


def dialog_worker(
    method: Callable[Concatenate[Any, Arguments], Coroutine[Any, Any, None]],
) -> Callable[Concatenate[Any, Arguments], None]:
    """Run a widget's method as a worker, where it may await dialogs. A failure becomes one."""

    @wraps(method)
    def start(node: Any, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        node.run_worker(partial(guarded, node, *args, **kwargs), description=method.__name__)

    async def guarded(node: Any, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        with node.app.reporting():
            await method(node, *args, **kwargs)

    return start
