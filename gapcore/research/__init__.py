"""The paper's study and the benchmarks. The dashboard never imports this."""
