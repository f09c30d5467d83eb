//! Part 21 and table readers, the MIM to ARM mapping and the STEP writers of stepgraph.
