"""The command palette: whatever a key would do now, found by name."""

from collections.abc import Iterator
from functools import partial

from textual.command import DiscoveryHit, Hit, Hits, Provider
from textual.types import IgnoreReturnCallbackType


class KeyCommands(Provider):
    """The command palette's source: every active key binding that has a tooltip."""

    def _commands(self) -> Iterator[tuple[str, IgnoreReturnCallbackType]]:
        seen = set()
        for node, binding, enabled, tooltip in self.screen.active_bindings.values():
            if enabled and tooltip and not binding.system and tooltip not in seen:
                seen.add(tooltip)
                name = f"{tooltip}  ({self.app.get_key_display(binding)})"
                yield name, partial(self.app.run_action, binding.action, node)

    async def discover(self) -> Hits:
        for name, command in self._commands():
            yield DiscoveryHit(name, command)

    async def search(self, query: str) -> Hits:
        matcher = self.matcher(query)
        for name, command in self._commands():
            if score := matcher.match(name):
                # A word typed as it is spelt beats letters picked from all over.
                score += 1000 * (query.lower() in name.lower())
                yield Hit(score, matcher.highlight(name), command)
