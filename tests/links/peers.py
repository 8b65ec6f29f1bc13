"""A scripted Modbus RTU station. It shares no code with the product, not even the CRC."""

import os
import select
import struct
import threading
import time

import pytest

# By wire address, one below the manual's: an iS7 of 7.5 kW with firmware 1.40 and no card.
IS7 = {0x02FF: 11, 0x0300: 0x4075, 0x0301: 0x0431, 0x0302: 0x0128, 0x000D: 1}
IS7[0x1208] = 1  # ramp times count in 0.1 s
ACC_TIME, DEC_TIME, SAVE = 0x1102, 0x1103, 0x03DF


def framed(body):
    body = bytes.fromhex(body) if isinstance(body, str) else body
    crc = 0xFFFF
    for byte in body:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return body + crc.to_bytes(2, "little")


def is_write(request):
    return request[1] == 0x06


def address_of(request):
    return int.from_bytes(request[2:4])


class Station:
    """On a pseudo-terminal. Replace `on_request` to misbehave; `answer` is the proper conduct."""

    def __init__(self, words=IS7, unused=lambda address: 0):
        tty = pytest.importorskip("tty", reason="needs a pseudo-terminal")
        self.words = dict(words)
        self.unused = unused
        self.requests = []
        self.gaps = []  # from just before each reply to the request after it
        self.on_request = lambda request: self.send(self.answer(request))
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self.port = os.ttyname(self._theirs)
        self._sent_at = None
        self._stop = threading.Event()
        self._threads = []
        self._start(self._serve)

    def drive(self, timeout=0.3, listen=0, **options):
        options |= {"timeout": timeout, "listen": listen}
        return f"rtu://{self.port}?" + "&".join(f"{k}={v}" for k, v in options.items())

    @property
    def writes(self):
        return [struct.unpack(">HH", each[2:6]) for each in self.requests if is_write(each)]

    def answer(self, request):
        unit, function, address, operand = struct.unpack(">BBHH", request[:6])
        if is_write(request):
            self.words[address] = operand
            return request
        span = range(address, address + operand)
        words = [self.words.get(each, self.unused(each)) for each in span]
        return framed(struct.pack(f">BBB{operand}H", unit, function, 2 * operand, *words))

    @staticmethod
    def refusal(request, code):
        return framed(bytes([request[0], request[1] | 0x80, code]))

    def send(self, data):
        self._sent_at = time.monotonic()
        if select.select([], [self._ours], [], 0)[1]:
            os.write(self._ours, data)

    def chatter(self, data, every):
        def talk():
            while not self._stop.wait(every):
                self.send(data)

        self._start(talk)

    def _start(self, work):
        self._threads.append(threading.Thread(target=work, daemon=True))
        self._threads[-1].start()

    def _serve(self):
        heard = b""
        while not self._stop.is_set():
            if select.select([self._ours], [], [], 0.02)[0]:
                heard += os.read(self._ours, 256)
            while len(heard) >= 8:
                request, heard = heard[:8], heard[8:]
                assert framed(request[:6]) == request
                if self._sent_at:
                    self.gaps.append(time.monotonic() - self._sent_at)
                self.requests.append(request)
                self.on_request(request)

    def close(self):
        self._stop.set()
        for thread in self._threads:
            thread.join()
        os.close(self._ours)
        os.close(self._theirs)


def wait_for(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
