"""The paper's formulations, and the algebra that they are written in. Nothing here names an engine."""
