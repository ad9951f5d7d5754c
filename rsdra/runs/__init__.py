"""Evaluates a `Model`'s batches on threads or a cluster, and keeps them in a folder. It knows no frame."""
