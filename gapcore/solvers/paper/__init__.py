"""The paper's methods: evolutionary algorithms and PageRank heuristics, under both models."""
