"""What screens are built from: the page, dialogs, the picker, the form and file choosers."""
