"""The product's own files, read and written: instance, plan, front and catalogue."""
