"""Reading and writing tables, instances, plans and fronts."""
