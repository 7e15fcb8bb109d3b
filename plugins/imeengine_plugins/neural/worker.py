"""Runs the network in a process of its own, so that neither loading nor scoring can hold up a key.

A request is a line of JSON, and so is each answer: scores, or the text of an error.
"""

import json
import os
import subprocess
import sys
import threading
import weakref
from collections.abc import Sequence
from concurrent.futures import Future, wait
from typing import Any

from imeengine.errors import ImeError, PluginError
from imeengine_plugins.neural.cases import Case, Edit
from imeengine_plugins.neural.options import NeuralOptions


class Worker:
    def __init__(self, settings: NeuralOptions) -> None:
        self._seconds = settings.space_ms / 1000
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],  # -P: nothing is imported from the current folder
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is the front end's
        )
        weakref.finalize(self, process.kill)
        self._lock = threading.Lock()
        self.loading = self._last = self._ask(settings)

    def _ask(self, request: object) -> Future[Any]:
        future: Future[Any] = Future()
        threading.Thread(target=_exchange, args=(self._process, request, future), daemon=True).start()
        return future

    def scores(self, cases: Sequence[Case]) -> list[list[float]] | None:
        """Return None if they cannot be had in time, as while it loads, or works on an earlier request."""
        with self._lock:
            if not self._last.done():
                return None
            if not isinstance(self._last.result(), str):  # after an error it has gone
                self._last = self._ask(cases)
                wait([self._last], self._seconds)
            answer = self._last.result() if self._last.done() else None
        if isinstance(answer, str):
            raise PluginError(answer)
        return answer


def _exchange(process: subprocess.Popen[bytes], request: object, future: Future[Any]) -> None:
    assert process.stdin and process.stdout
    try:
        process.stdin.write(json.dumps(request).encode() + b"\n")
        process.stdin.flush()
        future.set_result(json.loads(process.stdout.readline()))
    except (OSError, ValueError):
        future.set_result("the neural model's process has stopped, perhaps for lack of memory")


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # what a library prints is no answer
    if hasattr(os, "nice"):  # the keys come first
        os.nice(5)
    try:
        from imeengine_plugins.neural.open_judge import open_judge

        judge = open_judge(NeuralOptions(*json.loads(sys.stdin.readline())))
        judge.scores(
            [Case("", "あめ", "雨", [[Edit(0, 1, "飴")]], [(0, 0), (2, 1)])]
        )  # the first run is slow
        print("[]", file=answers)
        for line in sys.stdin:
            cases = [Case(*fields) for fields in json.loads(line)]
            cases = [
                case._replace(rivals=[list(map(Edit._make, one)) for one in case.rivals]) for case in cases
            ]
            print(json.dumps(judge.scores(cases)), file=answers)
    except Exception as error:
        cause = str(error) if isinstance(error, ImeError) else f"the neural model failed: {error!r}"
        print(json.dumps(cause), file=answers)


if __name__ == "__main__":
    _serve()
