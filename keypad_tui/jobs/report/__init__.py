"""A drive or a project on paper, for handing over."""
