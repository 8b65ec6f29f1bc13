"""The iS7's CANopen card."""
