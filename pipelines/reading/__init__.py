"""Bytes to text, tables, numbers and times, however a file was saved."""
