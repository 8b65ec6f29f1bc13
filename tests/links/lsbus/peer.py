"""A scripted LS INV 485 station. It shares no code with the product, not even the sum."""

import os
import select

from tests.links.peers import IS7, Station

ENQ, ACK, NAK, EOT = b"\x05", b"\x06", b"\x15", b"\x04"
ACC_TIME, DEC_TIME = 0x1103, 0x1104


def framed(lead, text):
    return lead + f"{text}{sum(text.encode()) % 256:02X}".encode() + EOT


def is_write(request):
    return request[3:4] == b"W"


class LsStation(Station):
    def __init__(self, offset=0):
        words = {address + 1: word for address, word in IS7.items()}
        words |= {ACC_TIME: 200, DEC_TIME: 300}
        super().__init__({address + offset: word for address, word in words.items()})

    def drive(self, **options):
        return super().drive(**options).replace("rtu://", "lsbus://")

    @property
    def writes(self):
        return [(int(r[4:8], 16), int(r[9:13], 16)) for r in self.requests if is_write(r)]

    def answer(self, request):
        head, address, count = request[1:4].decode(), int(request[4:8], 16), int(request[8:9])
        if not head.startswith("01"):
            return b""
        if is_write(request):
            self.words[address] = int(request[9:13], 16)
        elif not head.endswith("R"):
            return self.refusal(request, "IF")
        words = (self.words.get(each, 0) for each in range(address, address + count))
        return framed(ACK, head + "".join(f"{word:04X}" for word in words))

    @staticmethod
    def refusal(request, code):
        return framed(NAK, request[1:4].decode() + code)

    def once(self, react):
        """`react(request)` gives what the line carries after the next request."""
        proper = self.on_request

        def on_request(request):
            self.on_request = proper
            self.send(react(request))

        self.on_request = on_request

    def _serve(self):
        heard = b""
        while not self._stop.is_set():
            if select.select([self._ours], [], [], 0.02)[0]:
                heard += os.read(self._ours, 256)
            while EOT in heard:
                before, _, heard = heard.partition(EOT)
                request = ENQ + before.rpartition(ENQ)[2] + EOT
                if request.isascii() and framed(ENQ, request[1:-3].decode()) == request:
                    self.requests.append(request)
                    self.on_request(request)
