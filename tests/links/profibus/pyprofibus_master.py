"""Run as its own process, since pyprofibus is GPL: CONFIG OUTPUTS... -> the inputs, in hex.

Each set of outputs is held for some cycles, and the last inputs under it are printed.
"""

import sys
import time

import pyprofibus
import serial

CYCLES = 8


def main(config_file, *steps):
    serial.PARITY_EVEN = serial.PARITY_NONE  # a pseudo-terminal has no parity
    config = pyprofibus.PbConf.fromFile(config_file)
    master = config.makeDPM()
    slave = config.slaveConfs[0].makeDpSlaveDesc()
    master.addSlave(slave)
    master.initialize()
    for outputs in steps:
        replies = []
        while len(replies) < CYCLES:
            slave.setMasterOutData(bytearray.fromhex(outputs))
            master.run()
            if (inputs := slave.getMasterInData()) is not None:
                replies.append(inputs)
            time.sleep(0.002)
        print(replies[-1].hex(" ").upper())


if __name__ == "__main__":
    main(*sys.argv[1:])
