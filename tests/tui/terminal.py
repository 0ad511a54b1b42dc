"""The real command in a real pseudo-terminal. POSIX only."""

import codecs
import os
import re
import select
import subprocess
import sys
import time

ESCAPES = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]")
KEYS = {"up": "\x1b[A", "down": "\x1b[B", "right": "\x1b[C", "left": "\x1b[D", "enter": "\r"}
KEYS |= {
    "shift+right": "\x1b[1;2C",
    "shift+left": "\x1b[1;2D",
    "f5": "\x1b[15~",
    "escape": "\x1b[27u",
}


class Terminal:
    """Runs in `folder`, and keeps the app's own files and a fresh tile cache there too."""

    def __init__(self, folder, *words, size=(80, 24)):
        import termios

        self._near, far = os.openpty()
        termios.tcsetwinsize(far, size[::-1])
        own = {"XDG_STATE_HOME": "state", "WADL_FIELD_CACHE": "cache"}
        own |= {"HOME": "state"} if sys.platform == "darwin" else {}
        environment = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES")}
        environment |= {name: str(folder / place) for name, place in own.items()}
        environment |= {"TERM": "xterm-256color", "COLORTERM": "truecolor", "PYTHONUTF8": "1"}
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._output, self._arrivals = "", []
        self.began = time.perf_counter()
        self.process = subprocess.Popen(
            [sys.executable, "-m", "wadl_field", *map(str, words)],
            cwd=folder,
            env=environment,
            **dict.fromkeys(("stdin", "stdout", "stderr"), far),
        )
        os.close(far)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._near)

    @property
    def text(self):
        """All that was drawn since the last keys."""
        return ESCAPES.sub("", self._output)

    def _read(self, patience_s):
        try:
            if select.select([self._near], [], [], patience_s)[0]:
                self._output += self._decoder.decode(data := os.read(self._near, 1 << 16))
                self._arrivals.append((len(self._output), time.perf_counter()))
                return bool(data)
        except OSError:  # the app has gone
            pass
        return False

    def send(self, *keys):
        while self._read(0):
            pass
        self._output, self._arrivals, self.began = "", [], time.perf_counter()
        os.write(self._near, "".join(KEYS.get(key, key) for key in keys).encode())

    def expect(self, pattern, patience_s=120):
        """The seconds from the last keys until some text was drawn."""
        while not re.search(pattern, self.text):
            alive = self._read(0.05) or self.process.poll() is None
            assert alive and time.perf_counter() - self.began < patience_s, self.text[-4000:]
        return time.perf_counter() - self.began

    def quiet(self, for_s=0.3):
        """The seconds from the last keys until the drawing ended."""
        last = self.began
        while self._read(for_s):
            last = time.perf_counter()
        return last - self.began

    def arrival_s(self, character):
        """The seconds from the last keys until a character came. Unlike `expect`, it costs none."""
        place = self._output.index(character)
        return next(at for length, at in self._arrivals if length > place) - self.began

    def exit_status(self, patience_s=60):
        while self.process.poll() is None:
            self._read(0.05)
            assert time.perf_counter() - self.began < patience_s, self.text[-4000:]
        return self.process.returncode
