"""The commands, where they are given a folder of projects."""
