"""The live view of the words that the drive and the PLC exchange."""
