//! EXPRESS compiler, built-in STEP schemas, OWL vocabulary and units for stepgraph.
