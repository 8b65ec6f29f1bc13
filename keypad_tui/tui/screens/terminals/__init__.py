"""The live view of the control terminals."""
