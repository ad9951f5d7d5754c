"""This package evaluates a `Model` on threads or a cluster, and keeps the outcomes. It knows no frame."""
