"""The record of every apply: its files, their marks, and which drive each is about."""
