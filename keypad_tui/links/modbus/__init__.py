"""Modbus RTU and TCP. pymodbus frames the messages; timing and retries are ours."""
