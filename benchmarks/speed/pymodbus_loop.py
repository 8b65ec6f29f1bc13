"""What a technician would script: python pymodbus_loop.py PORT ADDRESS:COUNT ..."""

import sys

from pymodbus.client import ModbusSerialClient

port, *blocks = sys.argv[1:]
with ModbusSerialClient(port, baudrate=9600) as client:
    for block in blocks:
        address, count = map(int, block.split(":"))
        reply = client.read_holding_registers(address, count=count, device_id=1)
        for index, word in enumerate(reply.registers):
            print(address + index, word)
