from keypad_tui.cli.main import main

main()
