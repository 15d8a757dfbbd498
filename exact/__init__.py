"""Lower bounds, the CP-SAT model, the tree search, certificates and their checker."""
