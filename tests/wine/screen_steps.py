"""All that the Wine tests know of the screen. A step is the keys, then the texts to wait for."""

ENTER, ESC = "\r", "\x1b"

START_SCREEN = [("", "Demo")]
CONNECTED = [("", "link ok")]

# "A short tour" in the README.
TOUR = [
    ("/ip" + ENTER, "COM-10", "byte 1 192"),
    (ENTER + "192.168.1.105" + ENTER, "1 staged"),
    ("/cmd source" + ENTER, "DRV-06", "Cmd Source Fx/Rx-1"),
    (ENTER + "field" + ENTER, "2 staged"),
    ("a", "Write 2 values", "→ Field Bus", "192.168.1.105"),
    ("y", "read back", "COM-94", "Done"),
]
TOUR_UNDO = [
    ("u", "Field Bus →", "192.168.1.101"),
    ("y", "read back", "Done"),
    (ESC, "No staged changes"),
]

ARM_QUESTION = "Arm the run keys?"
ASK_TO_ARM = [("k", ARM_QUESTION)]
ARM = [("y", "ARMED")]
RUN_FORWARD = [("f", "RUNNING")]
QUIT = "q"
