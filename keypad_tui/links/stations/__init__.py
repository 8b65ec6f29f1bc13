"""What Modbus and LS INV 485 share: one master asks numbered stations, one at a time."""
