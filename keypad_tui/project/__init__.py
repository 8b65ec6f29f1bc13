"""The TOML project file: an offline drive, a backup, or the settings to give a drive."""
