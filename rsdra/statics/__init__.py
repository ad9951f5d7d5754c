"""Linear statics of frames and plates, with exact derivatives, eigenvalues and plastic hinges."""
