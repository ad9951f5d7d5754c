"""This package does linear statics of frames and plates, with exact derivatives, eigenvalues and hinges."""
