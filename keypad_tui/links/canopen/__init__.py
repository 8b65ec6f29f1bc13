"""CANopen, on a bus that a PLC runs: SDO requests, and nothing else."""
