"""EtherNet/IP, by unconnected messages alone: the I/O connection belongs to the PLC."""
