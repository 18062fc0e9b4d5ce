"""The words, tables, maps and charts that the dashboard and the report share."""
