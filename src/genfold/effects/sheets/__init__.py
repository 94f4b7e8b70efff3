"""Results that come in as a file: text with any separator, or a workbook."""
