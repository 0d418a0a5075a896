"""Parses CSV files and workbooks into records, and finds the header and the first edge."""
