"""The first step of reading: unpacks a file, and decodes its bytes as text."""
