"""What passes between the screen and the terminal. Private Textual names are used only here."""
