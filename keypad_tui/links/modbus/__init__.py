"""Modbus RTU and TCP. pymodbus frames the messages; the discipline on the line is ours."""
