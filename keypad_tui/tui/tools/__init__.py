"""The jobs around the keypad: doctor, report, scan, plant, profiles and journal."""
