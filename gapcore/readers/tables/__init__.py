"""Tables in CSV, spreadsheet and JSON files."""
