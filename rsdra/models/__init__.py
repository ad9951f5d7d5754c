"""Turns a study into a `Model`: a formula, linear statics, or the nonlinear frame."""
