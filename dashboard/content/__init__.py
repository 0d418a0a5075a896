"""These modules decide what each page says, and return it as blocks."""
