"""Parameters, values, rules and profiles. Nothing here knows a bus or a screen."""
