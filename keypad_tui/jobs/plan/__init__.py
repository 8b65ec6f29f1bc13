"""From edits to a plan. Nothing here writes."""
