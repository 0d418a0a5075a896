"""What a page says and shows about two series, head to head."""
