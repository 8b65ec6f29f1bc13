"""A CAN node that answers from literal bytes, on python-can's bus inside this process."""

import threading
import uuid

import can

# As the manual gives them: device type 0x00010192, and "IS7 CANopen" in two segments.
IDENTITY = {
    "40 00 10 00 00 00 00 00": ["43 00 10 00 92 01 01 00"],
    "40 01 10 00 00 00 00 00": ["4F 01 10 00 00 00 00 00"],
    "40 08 10 00 00 00 00 00": ["41 08 10 00 0B 00 00 00"],
    "60 00 00 00 00 00 00 00": ["00 49 53 37 20 43 41 4E"],
    "70 00 00 00 00 00 00 00": ["17 6F 70 65 6E 00 00 00"],
}


class ScriptedNode:
    """`script` gives the replies to each request. Any other is aborted: no such object."""

    def __init__(self, node=1):
        self.node = node
        self.channel = uuid.uuid4().hex
        self.drive = f"canopen://virtual?channel={self.channel}&id={node}&timeout=5"
        self.script = dict(IDENTITY)
        self.heard = []
        self._bus = can.Bus(self.channel, interface="virtual", ignore_config=True)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def say(self, can_id, data):
        data = bytes.fromhex(data)
        self._bus.send(can.Message(arbitration_id=can_id, data=data, is_extended_id=False))

    def _run(self):
        while not self._stop.is_set():
            message = self._bus.recv(0.02)
            if message is None:
                continue
            request = message.data.hex(" ").upper()
            self.heard.append((message.arbitration_id, request))
            if message.arbitration_id != 0x600 + self.node or request.startswith("80"):
                continue
            replies = self.script.get(request, [f"80 {request[3:11]} 00 00 02 06"])
            for reply in replies() if callable(replies) else replies:
                self.say(0x580 + self.node, reply)

    def close(self):
        self._stop.set()
        self._thread.join()
        self._bus.shutdown()
