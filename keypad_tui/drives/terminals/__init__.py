"""A drive's control terminals, and the sources of its run command and speed."""
