"""Hands keys and clicks to the app one at a time, each after the one before has had its effect.

Textual sends a key to whatever has the focus at that moment. Typed quickly, the letters meant for
a dialog would reach the keypad under it, where f is FWD.
"""

import asyncio
import math
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from textual import events
from textual.app import App
from textual.message import Message
from textual.message_pump import MessagePump
from textual.worker import WorkerState

_GATED = (events.Key, events.Paste, events.MouseDown, events.MouseUp)
# Longer than a keyboard's usual wait before it repeats a key, which is 0.66 s on X11.
REPEAT_SECONDS = 0.75
_CANCELLING = ("escape", "ctrl+c", "ctrl+q")
_LOOK_AGAIN = 0.005
# No widget may keep the keyboard waiting for longer than this.
_LONGEST_WAIT = 10.0


class KeyGate:
    def __init__(
        self, app: App[Any], deliver: Callable[[Message], object], after: Callable[[], None]
    ) -> None:
        """`after` runs when a key has had its effect."""
        self.pressed_at = 0.0  # when the key or click that is being handled arrived
        self._repeat_gap = math.inf  # seconds since the key before it, if that was the same key
        self._app = app
        self._deliver = deliver
        self._after = after
        self._waiting: deque[tuple[Message, float]] = deque()
        self._last_key = ""
        self._held_until = 0.0
        self._task: asyncio.Task[None] | None = None

    @staticmethod
    def takes(message: Message) -> bool:
        return isinstance(message, _GATED) and not message.is_forwarded

    @property
    def idle(self) -> bool:
        return self._task is None or self._task.done()

    def add(self, message: Message) -> None:
        cancels = isinstance(message, events.Key) and message.key in _CANCELLING
        if cancels and time.monotonic() < self._held_until:
            self.clear()
        self._waiting.append((message, time.monotonic()))
        self._start()

    def add_first(self, message: Message) -> None:
        """For the key that a click on the footer stands for. It counts from that click."""
        self._waiting.appendleft((message, self.pressed_at))
        self._start()

    def answers(self, asked_at: float) -> bool:
        """Whether the key being handled can be a yes to what came up at that time.

        One that was typed ahead, doubled or held down cannot.
        """
        return self.pressed_at > asked_at and self._repeat_gap >= REPEAT_SECONDS

    def hold(self, seconds: float) -> None:
        """Keep the next keys back until `resume`, for at most this long. Esc drops them."""
        self._held_until = time.monotonic() + seconds

    def resume(self) -> None:
        self._held_until = 0.0

    def clear(self) -> None:
        """Drop keys that were typed for something that did not happen."""
        self._waiting.clear()
        self.resume()

    def _start(self) -> None:
        if self.idle:
            self._task = asyncio.create_task(self._run())

    async def _run(self) -> None:
        await self.settle()
        while self._waiting and self._app.is_running:
            if time.monotonic() < self._held_until or self._awaits_results():
                await asyncio.sleep(_LOOK_AGAIN)
            else:
                message, arrived = self._waiting.popleft()
                key = message.key if isinstance(message, events.Key) else ""
                repeated = key and key == self._last_key
                self._repeat_gap = arrived - self.pressed_at if repeated else math.inf
                self.pressed_at, self._last_key = arrived, key
                self._deliver(message)
                await self.settle()
                self._app.call_later(self._after)
            await self.settle()

    def _awaits_results(self) -> bool:
        """Enter in the command palette must wait for the search that the letters began."""
        message, arrived = self._waiting[0]
        if not isinstance(message, events.Key) or message.key not in ("enter", "up", "down"):
            return False
        return time.monotonic() < arrived + _LONGEST_WAIT and any(
            worker.node is self._app.screen
            and worker.state in (WorkerState.PENDING, WorkerState.RUNNING)
            for worker in self._app.workers
        )

    async def settle(self) -> None:
        """Until the screen and the focus stay as they are, and no message is on its way up."""
        deadline = time.monotonic() + _LONGEST_WAIT
        while self._app.is_running and time.monotonic() < deadline:
            nodes = self._focus_chain()
            for node in (self._app, *nodes):
                await self._wait_for(node, deadline)
            if nodes == self._focus_chain() and not any(n.message_queue_size for n in nodes):
                return

    def _focus_chain(self) -> list[MessagePump]:
        app = self._app
        return list((app.focused or app.screen).ancestors_with_self) if app.screen_stack else []

    async def _wait_for(self, node: MessagePump, deadline: float) -> None:
        """Until the node has handled all that it had been sent."""
        handled = asyncio.Event()
        if not node.call_later(handled.set):
            await asyncio.sleep(0)
            return
        while not handled.is_set() and time.monotonic() < deadline:
            with suppress(TimeoutError):
                async with asyncio.timeout(_LOOK_AGAIN):
                    await handled.wait()
            if not (node.is_attached and self._app.is_running):
                return
