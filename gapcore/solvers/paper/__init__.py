"""The paper's methods: evolutionary algorithms and PageRank heuristics."""
